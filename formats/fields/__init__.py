"""Flow fields: the vector maps of PIV, frame after frame on one plane."""
