"""Each page's content, as blocks that pages and reports both draw."""
