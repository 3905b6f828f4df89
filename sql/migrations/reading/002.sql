-- Shows a database of format 2 as the latest, without writing to it.

CREATE TEMP VIEW document AS SELECT *, NULL AS vector, NULL AS margins FROM main.document;
CREATE TEMP VIEW topic AS SELECT *, NULL AS vector FROM main.topic;

CREATE TEMP TABLE encoder (no, digest, name, dimensions);
CREATE TEMP TABLE encoding (encoder, text, vector);
