"""Parts of pages and of the API that know nothing about the laboratory's records."""
