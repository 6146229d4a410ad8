"""PDFs that are made on request and not kept: drafts, records of readings, and samples."""
