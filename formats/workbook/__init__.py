"""Excel workbooks, read as a stream so that memory and time stay bounded."""
