-- Tables have singular names and are private to secondpass. The views at the
-- end are for people, and keep their columns from release to release.

CREATE TABLE state (
  generation  INTEGER NOT NULL, -- counts the imports that changed something
  tweet_times INTEGER NOT NULL, -- whether undated documents take their time from their id
  exported    INTEGER NOT NULL  -- whether this is only a copy of another database's statistics
);
INSERT INTO state VALUES (0, 0, 0);

CREATE TABLE collection (
  no            INTEGER PRIMARY KEY,
  name          TEXT NOT NULL UNIQUE,
  role          TEXT NOT NULL CHECK (role IN ('target', 'resource', 'fresh')),
  analyzer      TEXT,                       -- JSON; NULL follows the target's
  analyzed_with TEXT NOT NULL DEFAULT '',   -- digest of what produced the stored terms
  documents     INTEGER NOT NULL DEFAULT 0, -- counted from the imported documents
  tokens        INTEGER NOT NULL DEFAULT 0,
  engine        TEXT NOT NULL DEFAULT '{}', -- JSON: what the engine's files said
  statistics    TEXT NOT NULL DEFAULT '{}'  -- JSON: the totals in force, and their caveats
);
INSERT INTO collection (name, role, analyzer) VALUES ('target', 'target', '{"name":"english"}');

-- Times are Unix milliseconds. The long columns come last, so that reading the
-- others need not follow overflow pages.
CREATE TABLE document (
  no           INTEGER PRIMARY KEY,
  collection   INTEGER NOT NULL REFERENCES collection,
  id           TEXT NOT NULL,
  time         INTEGER,
  id_time      INTEGER,          -- what the id says if it is a tweet's
  length       INTEGER NOT NULL,
  signals      INTEGER NOT NULL, -- packed; the documents view unpacks them
  engine_terms INTEGER NOT NULL, -- whether the engine supplied terms
  url_terms    TEXT NOT NULL,
  terms        TEXT NOT NULL,    -- one position to a space
  lang         TEXT NOT NULL,
  fields       TEXT NOT NULL,    -- JSON, or empty
  url          TEXT NOT NULL,
  title        TEXT NOT NULL,
  text         TEXT NOT NULL
);
CREATE UNIQUE INDEX document_by_id ON document (collection, id);

-- Counted from the imported documents.
CREATE TABLE term (
  collection INTEGER NOT NULL,
  term       TEXT NOT NULL,
  df         INTEGER NOT NULL,
  cf         INTEGER NOT NULL,
  PRIMARY KEY (collection, term)
) WITHOUT ROWID;

-- Reported by the engine.
CREATE TABLE engine_term (
  collection INTEGER NOT NULL,
  term       TEXT NOT NULL,
  df         INTEGER,
  cf         INTEGER,
  PRIMARY KEY (collection, term)
) WITHOUT ROWID;

CREATE TABLE engine_expression (
  collection INTEGER NOT NULL,
  expression TEXT NOT NULL,            -- as the user wrote it
  analyzed   TEXT NOT NULL DEFAULT '', -- in canonical form
  df         INTEGER,
  cf         INTEGER,
  PRIMARY KEY (collection, expression)
) WITHOUT ROWID;
CREATE INDEX engine_expression_by_form ON engine_expression (collection, analyzed);

-- The inverted index. A term has one block for each batch that it occurred in.
CREATE TABLE posting_block (
  no         INTEGER PRIMARY KEY,
  collection INTEGER NOT NULL,
  term       TEXT NOT NULL,
  block      BLOB NOT NULL
);
CREATE INDEX posting_block_by_term ON posting_block (collection, term);

-- Unstemmed words, which the tweet analyzer splits hashtags into.
CREATE TABLE word (
  collection INTEGER NOT NULL,
  word       TEXT NOT NULL,
  count      INTEGER NOT NULL,
  PRIMARY KEY (collection, word)
) WITHOUT ROWID;

CREATE TABLE topic (
  id         TEXT PRIMARY KEY,
  text       TEXT NOT NULL,
  time       INTEGER,
  structured TEXT NOT NULL, -- the Indri query, or empty
  terms      TEXT           -- the engine's analysis, if it gave one
) WITHOUT ROWID;

CREATE TABLE judgement (
  topic TEXT NOT NULL,
  doc   TEXT NOT NULL,
  grade INTEGER NOT NULL,
  PRIMARY KEY (topic, doc)
) WITHOUT ROWID;

CREATE TABLE run (
  no         INTEGER PRIMARY KEY,
  name       TEXT NOT NULL UNIQUE,
  collection INTEGER NOT NULL REFERENCES collection
);

-- One topic of a run.
CREATE TABLE ranking (
  no        INTEGER PRIMARY KEY,
  run       INTEGER NOT NULL REFERENCES run,
  topic     TEXT NOT NULL, -- as the run spells it
  query_id  TEXT,          -- as the topics do
  qrels_id  TEXT,          -- as the judgements do
  size      INTEGER NOT NULL,
  digest    TEXT NOT NULL,
  UNIQUE (run, topic)
);

CREATE TABLE hit (
  ranking INTEGER NOT NULL,
  rank    INTEGER NOT NULL,
  doc     TEXT NOT NULL,
  score   REAL NOT NULL,
  PRIMARY KEY (ranking, rank)
) WITHOUT ROWID;

-- What was computed for a ranking. An import deletes the rows that it outdates.
CREATE TABLE derived (
  ranking  INTEGER NOT NULL,
  kind     TEXT NOT NULL,
  name     TEXT NOT NULL,
  reusable INTEGER NOT NULL,
  recipe   TEXT NOT NULL, -- the settings that it was computed with
  sources  TEXT NOT NULL, -- JSON: what it depends on besides the target and the topic
  body     TEXT NOT NULL, -- JSON; a feature's values are in the order of the ranks
  UNIQUE (ranking, kind, name)
);

CREATE TRIGGER forget_ranking AFTER DELETE ON ranking BEGIN
  DELETE FROM hit WHERE ranking = old.no;
  DELETE FROM derived WHERE ranking = old.no;
END;

CREATE VIEW runs (run, topic, doc, rank, score) AS
SELECT run.name, ranking.topic, hit.doc, hit.rank, hit.score
FROM run JOIN ranking ON ranking.run = run.no JOIN hit ON hit.ranking = ranking.no;

CREATE VIEW topics (topic, text, time) AS
SELECT id, text, strftime('%Y-%m-%dT%H:%M:%fZ', time / 1000.0, 'unixepoch') FROM topic;

CREATE VIEW qrels (topic, doc, grade) AS
SELECT topic, doc, grade FROM judgement;

CREATE VIEW topic_ids (run, topic, in_topics, in_qrels) AS
SELECT run.name, ranking.topic, query_id, qrels_id FROM run JOIN ranking ON ranking.run = run.no;

CREATE VIEW documents (collection, doc, time, length, title, text, url, terms, fields,
                       has_url, retweet, reply, english, hashtags, mentions) AS
SELECT c.name, d.id,
       strftime('%Y-%m-%dT%H:%M:%fZ', coalesce(d.time, iif((SELECT tweet_times FROM state), d.id_time, NULL)) / 1000.0, 'unixepoch'),
       d.length, d.title, d.text, d.url, d.terms, nullif(d.fields, ''),
       d.signals & 1, d.signals >> 1 & 1, d.signals >> 2 & 1, d.signals >> 3 & 1, d.signals >> 4 & 255, d.signals >> 12 & 255
FROM collection c CROSS JOIN document d ON d.collection = c.no;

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
