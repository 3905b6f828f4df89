-- A run remembers its topics, judgements, collection and ranker, and a document
-- the files that it came from. The views are made anew from views.sql.
--
-- Tables are rebuilt and not renamed, since renaming would also rewrite any view
-- that a user has added.

-- Whether an import has written to it. A job may replace only what jobs brought.
ALTER TABLE collection ADD COLUMN imported INTEGER NOT NULL DEFAULT 0;
-- With no analyzer of its own, it takes that of this collection, or else target's.
ALTER TABLE collection ADD COLUMN follows INTEGER;
-- What analysis.Evidence found in its documents, and whether that chose its analyzer.
ALTER TABLE collection ADD COLUMN language TEXT NOT NULL DEFAULT '';
ALTER TABLE collection ADD COLUMN detects INTEGER NOT NULL DEFAULT 0;
UPDATE collection SET detects = documents = 0 AND tokens = 0 AND engine = '{}' AND analyzer IS '{"name":"english"}';
UPDATE collection SET imported = documents > 0 OR engine <> '{}' OR role <> 'target';

-- A run is there to be reranked, to feed a feature, or as a resource's search.
ALTER TABLE run ADD COLUMN purpose TEXT NOT NULL DEFAULT 'rerank';
ALTER TABLE run ADD COLUMN tweet_times INTEGER NOT NULL DEFAULT 0;
-- JSON: the ranker that last reranked it, and how. Empty if none has.
ALTER TABLE run ADD COLUMN reranking TEXT NOT NULL DEFAULT '';
UPDATE run SET purpose = 'resource' WHERE collection IN (SELECT no FROM collection WHERE role <> 'target');

-- The resources and fresh sources that a run's jobs were given.
CREATE TABLE brought (
  run        INTEGER NOT NULL,
  collection INTEGER NOT NULL,
  PRIMARY KEY (run, collection)
) WITHOUT ROWID;

-- One id can have several queries and sets of judgements, each a version.
CREATE TABLE edition (
  kind     TEXT NOT NULL CHECK (kind IN ('topics', 'judgements')),
  id       TEXT NOT NULL,
  version  INTEGER NOT NULL,
  standing INTEGER NOT NULL, -- 0 if only some runs have it; the default is 1 if it came with a run, else 2
  PRIMARY KEY (kind, id, version)
) WITHOUT ROWID;
INSERT INTO edition SELECT 'topics', id, 1, 1 FROM topic;
INSERT INTO edition SELECT DISTINCT 'judgements', topic, 1, 1 FROM judgement;

-- Without an id, version 0 takes the default once there is one, and -1 does not.
ALTER TABLE ranking ADD COLUMN query_version INTEGER NOT NULL DEFAULT 0;
ALTER TABLE ranking ADD COLUMN qrels_version INTEGER NOT NULL DEFAULT 0;
UPDATE ranking SET query_version = query_id IS NOT NULL, qrels_version = qrels_id IS NOT NULL;

-- The terms that a collection's engine made of a query.
CREATE TABLE engine_query (
  collection INTEGER NOT NULL,
  text       TEXT NOT NULL,
  terms      TEXT NOT NULL,
  PRIMARY KEY (collection, text)
) WITHOUT ROWID;
INSERT OR IGNORE INTO engine_query
SELECT (SELECT no FROM collection WHERE role = 'target'), text, terms FROM topic WHERE terms IS NOT NULL;

CREATE TEMP TABLE old_topic AS SELECT * FROM topic;
DROP TABLE topic;
CREATE TABLE topic (
  id          TEXT NOT NULL,
  version     INTEGER NOT NULL,
  text        TEXT NOT NULL,
  time        INTEGER,
  structured  TEXT NOT NULL,    -- the Indri query, or empty
  tweet_times INTEGER NOT NULL, -- whether it was dated by a tweet's id
  PRIMARY KEY (id, version)
) WITHOUT ROWID;
INSERT INTO topic SELECT id, 1, text, time, structured, 0 FROM old_topic;
DROP TABLE old_topic;

CREATE TEMP TABLE old_judgement AS SELECT * FROM judgement;
DROP TABLE judgement;
CREATE TABLE judgement (
  topic   TEXT NOT NULL,
  version INTEGER NOT NULL,
  doc     TEXT NOT NULL,
  grade   INTEGER NOT NULL,
  PRIMARY KEY (topic, version, doc)
) WITHOUT ROWID;
INSERT INTO judgement SELECT topic, 1, doc, grade FROM old_judgement;
DROP TABLE old_judgement;

CREATE TRIGGER forget_edition AFTER DELETE ON edition BEGIN
  DELETE FROM topic WHERE old.kind = 'topics' AND id = old.id AND version = old.version;
  DELETE FROM judgement WHERE old.kind = 'judgements' AND topic = old.id AND version = old.version;
END;

CREATE TABLE file (
  no   INTEGER PRIMARY KEY,
  path TEXT NOT NULL UNIQUE -- absolute, or the name of a source that is no file
);

-- Each file that holds a document as it is stored. Format 1 did not record them.
CREATE TABLE origin (
  document INTEGER NOT NULL,
  file     INTEGER NOT NULL,
  PRIMARY KEY (document, file)
) WITHOUT ROWID;
