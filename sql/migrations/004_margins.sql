-- JSON: what Indri indexes of a TREC document beside its title and its text. NULL if nothing.
ALTER TABLE document ADD COLUMN margins TEXT;
