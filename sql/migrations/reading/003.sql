-- Shows a database of format 3 as the latest, without writing to it.

CREATE TEMP VIEW document AS SELECT *, NULL AS margins FROM main.document;
