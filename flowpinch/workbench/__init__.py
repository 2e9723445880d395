"""A local page on which a design review settles a study's decisions and watches the answer move."""
