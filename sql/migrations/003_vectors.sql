-- Vectors are little-endian 32-bit floats.

-- Those that were imported. NULL if none was.
ALTER TABLE document ADD COLUMN vector BLOB;
ALTER TABLE topic ADD COLUMN vector BLOB;

-- An encoder or a cross-encoder that has been used.
CREATE TABLE encoder (
  no         INTEGER PRIMARY KEY,
  digest     TEXT NOT NULL UNIQUE, -- of its files or its address, and its settings
  name       TEXT NOT NULL,
  dimensions INTEGER NOT NULL
);

-- What it made of a text. No import outdates it, since a changed text has another digest.
CREATE TABLE encoding (
  encoder INTEGER NOT NULL,
  text    TEXT NOT NULL, -- a digest
  vector  BLOB NOT NULL,
  UNIQUE (encoder, text)
);
