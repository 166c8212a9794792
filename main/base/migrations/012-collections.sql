-- Imported Postman collections, kept so that they can be read again with other variables.
CREATE TABLE collections (
  id INTEGER PRIMARY KEY AUTOINCREMENT,
  session_id TEXT NOT NULL REFERENCES sessions (id) ON DELETE CASCADE,
  -- Its exchanges are those of this import with after_seq < seq <= last_seq.
  import_id INTEGER NOT NULL,
  after_seq INTEGER NOT NULL,
  last_seq INTEGER NOT NULL,
  name TEXT NOT NULL,
  -- JSON
  variables TEXT NOT NULL,
  text TEXT NOT NULL
);
CREATE INDEX collections_by_session ON collections (session_id);
