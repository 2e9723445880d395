"""What lies beyond the exchangers: columns, heat pumps, engines and the total site."""
