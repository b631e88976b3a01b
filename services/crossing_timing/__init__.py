"""Warning times and logic of level crossings."""
