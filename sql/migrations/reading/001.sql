-- Shows a database of format 1 as the latest, without writing to it. A temporary
-- view hides the table of its name.

CREATE TEMP VIEW collection AS SELECT *, 1 AS imported, NULL AS follows, '' AS language, 0 AS detects FROM main.collection;

CREATE TEMP VIEW run AS
SELECT r.*, iif(c.role = 'target', 'rerank', 'resource') AS purpose, 0 AS tweet_times, '' AS reranking
FROM main.run r JOIN main.collection c ON c.no = r.collection;

CREATE TEMP VIEW ranking AS
SELECT *, query_id IS NOT NULL AS query_version, qrels_id IS NOT NULL AS qrels_version FROM main.ranking;

CREATE TEMP VIEW edition (kind, id, version, standing) AS
SELECT 'topics', id, 1, 1 FROM main.topic
UNION ALL
SELECT DISTINCT 'judgements', topic, 1, 1 FROM main.judgement;

CREATE TEMP VIEW topic AS SELECT id, 1 AS version, text, time, structured, 0 AS tweet_times, NULL AS vector FROM main.topic;

CREATE TEMP VIEW document AS SELECT *, NULL AS vector, NULL AS margins FROM main.document;

CREATE TEMP VIEW judgement AS SELECT topic, 1 AS version, doc, grade FROM main.judgement;

CREATE TEMP VIEW engine_query AS
SELECT c.no AS collection, text, terms FROM main.topic JOIN main.collection c ON c.role = 'target' WHERE terms IS NOT NULL;

CREATE TEMP TABLE file (no, path);
CREATE TEMP TABLE origin (document, file);
CREATE TEMP TABLE brought (run, collection);
CREATE TEMP TABLE encoder (no, digest, name, dimensions);
CREATE TEMP TABLE encoding (encoder, text, vector);
