"""The paperwork of a job: the request, its papers and the hand-over."""
