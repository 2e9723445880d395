"""The outlines of columns, heat pumps, engines and the total site."""
