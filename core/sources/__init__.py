"""Where data come from: samples, files, links, saved analyses and the team folder."""
