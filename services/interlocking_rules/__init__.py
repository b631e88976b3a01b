"""Routes, flank protection and exclusions of a station, by TNŽ 34 2620."""
