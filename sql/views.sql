-- The views are for people, and keep their columns and meaning from release to
-- release. Every migration ends by making them anew, so a change here needs one.

CREATE VIEW runs (run, topic, doc, rank, score) AS
SELECT run.name, ranking.topic, hit.doc, hit.rank, hit.score
FROM run JOIN ranking ON ranking.run = run.no JOIN hit ON hit.ranking = ranking.no;

CREATE VIEW topics (topic, text, time) AS
SELECT t.id, text, strftime('%Y-%m-%dT%H:%M:%fZ', time / 1000.0, 'unixepoch')
FROM edition e JOIN topic t ON t.id = e.id AND t.version = e.version
WHERE kind = 'topics' AND standing > 0;

CREATE VIEW qrels (topic, doc, grade) AS
SELECT topic, doc, grade
FROM edition e JOIN judgement j ON j.topic = e.id AND j.version = e.version
WHERE kind = 'judgements' AND standing > 0;

CREATE VIEW run_topics (run, topic, text, time) AS
SELECT run.name, ranking.topic, text, strftime('%Y-%m-%dT%H:%M:%fZ', time / 1000.0, 'unixepoch')
FROM run JOIN ranking ON ranking.run = run.no JOIN topic t ON t.id = query_id AND t.version = query_version;

CREATE VIEW run_qrels (run, topic, doc, grade) AS
SELECT run.name, ranking.topic, doc, grade
FROM run JOIN ranking ON ranking.run = run.no JOIN judgement j ON j.topic = qrels_id AND j.version = qrels_version;

CREATE VIEW experiments (run, collection, ranker, method) AS
SELECT run.name, c.name, json_extract(nullif(reranking, ''), '$.ranker'), nullif(reranking, '')
FROM run JOIN collection c ON c.no = run.collection;

CREATE VIEW topic_ids (run, topic, in_topics, in_qrels) AS
SELECT run.name, ranking.topic, query_id, qrels_id FROM run JOIN ranking ON ranking.run = run.no;

CREATE VIEW documents (collection, doc, time, length, title, text, url, terms, fields,
                       has_url, retweet, reply, english, hashtags, mentions) AS
WITH tweets AS (
  SELECT tweet_times FROM state UNION ALL SELECT tweet_times FROM run UNION ALL SELECT tweet_times FROM topic
)
SELECT c.name, d.id,
       strftime('%Y-%m-%dT%H:%M:%fZ', coalesce(d.time, iif((SELECT max(tweet_times) FROM tweets), d.id_time, NULL)) / 1000.0, 'unixepoch'),
       d.length, d.title, d.text, d.url, d.terms, nullif(d.fields, ''),
       d.signals & 1, d.signals >> 1 & 1, d.signals >> 2 & 1, d.signals >> 3 & 1, d.signals >> 4 & 255, d.signals >> 12 & 255
FROM collection c CROSS JOIN document d ON d.collection = c.no;

CREATE VIEW document_files (collection, doc, file) AS
SELECT c.name, d.id, file.path
FROM collection c JOIN document d ON d.collection = c.no JOIN origin o ON o.document = d.no JOIN file ON file.no = o.file;

CREATE VIEW terms (collection, term, df, cf, source) AS
SELECT c.name, t.term, t.df, t.cf, 'engine'
FROM collection c CROSS JOIN engine_term t ON t.collection = c.no
UNION ALL
SELECT c.name, t.term, t.df, t.cf, 'documents'
FROM collection c CROSS JOIN term t ON t.collection = c.no
WHERE NOT EXISTS (SELECT 1 FROM engine_term e WHERE e.collection = c.no);

CREATE VIEW features (run, topic, doc, feature, value) AS
SELECT run.name, ranking.topic, hit.doc, d.name, CAST(v.value AS REAL)
FROM run JOIN ranking ON ranking.run = run.no
JOIN derived d ON d.ranking = ranking.no AND d.kind = 'feature'
CROSS JOIN json_each(d.body) v
CROSS JOIN hit ON hit.ranking = ranking.no AND hit.rank = v.key + 1;

CREATE VIEW feature_settings (run, topic, feature, settings) AS
SELECT run.name, ranking.topic, d.name, d.recipe
FROM run JOIN ranking ON ranking.run = run.no
JOIN derived d ON d.ranking = ranking.no AND d.kind = 'feature';

CREATE VIEW term_models (run, topic, model, rank, term, weight) AS
SELECT run.name, ranking.topic, d.name, v.key + 1,
       json_extract(v.value, '$.term'), CAST(json_extract(v.value, '$.weight') AS REAL)
FROM run JOIN ranking ON ranking.run = run.no
JOIN derived d ON d.ranking = ranking.no AND d.kind = 'terms'
CROSS JOIN json_each(d.body) v;

CREATE VIEW cooccurrence (run, topic, query_term, fresh_term, n_query, n_fresh, n_both, dice, source) AS
SELECT run.name, ranking.topic,
       json_extract(v.value, '$.query_term'), json_extract(v.value, '$.fresh_term'),
       json_extract(v.value, '$.n_query'), json_extract(v.value, '$.n_fresh'), json_extract(v.value, '$.n_both'),
       CAST(json_extract(v.value, '$.dice') AS REAL), json_extract(v.value, '$.source')
FROM run JOIN ranking ON ranking.run = run.no
JOIN derived d ON d.ranking = ranking.no AND d.kind = 'ties'
CROSS JOIN json_each(d.body) v;

CREATE VIEW query_types (run, topic, type) AS
SELECT run.name, ranking.topic, json_extract(d.body, '$.type')
FROM run JOIN ranking ON ranking.run = run.no
JOIN derived d ON d.ranking = ranking.no AND d.kind = 'timeline';

CREATE VIEW bursts (run, topic, burst, start, "end", count, terms) AS
SELECT run.name, ranking.topic, b.key + 1,
       json_extract(b.value, '$.start'), json_extract(b.value, '$.end'), json_extract(b.value, '$.count'),
       (SELECT group_concat(t.value, ' ') FROM json_each(b.value, '$.terms') t)
FROM run JOIN ranking ON ranking.run = run.no
JOIN derived d ON d.ranking = ranking.no AND d.kind = 'timeline'
CROSS JOIN json_each(d.body, '$.bursts') b;

CREATE VIEW themes (run, topic, burst, theme, chosen, size, centroid, term, probability) AS
SELECT run.name, ranking.topic, b.key + 1, h.key + 1,
       json_extract(h.value, '$.chosen'), json_extract(h.value, '$.size'), json_extract(h.value, '$.centroid'),
       json_extract(t.value, '$.term'), CAST(json_extract(t.value, '$.weight') AS REAL)
FROM run JOIN ranking ON ranking.run = run.no
JOIN derived d ON d.ranking = ranking.no AND d.kind = 'timeline'
CROSS JOIN json_each(d.body, '$.bursts') b
CROSS JOIN json_each(b.value, '$.themes') h
CROSS JOIN json_each(h.value, '$.terms') t;

CREATE VIEW encoders (encoder, digest, dimensions, vectors) AS
SELECT name, digest, dimensions, (SELECT count(*) FROM encoding WHERE encoding.encoder = e.no) FROM encoder e;
