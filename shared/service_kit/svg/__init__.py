"""What every picture is drawn with. Only `options` is imported before a picture is asked for."""
