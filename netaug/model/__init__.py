"""The values that netaug talks about, and their geometry. No algorithms, and no file's words."""
