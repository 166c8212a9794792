-- What each finished import read, skipped and passed over.
CREATE TABLE import_reports (
  id INTEGER PRIMARY KEY AUTOINCREMENT,
  session_id TEXT NOT NULL REFERENCES sessions (id) ON DELETE CASCADE,
  imported_at TEXT NOT NULL,
  -- The file's name, or how many there were.
  subject TEXT NOT NULL,
  json TEXT NOT NULL
);
CREATE INDEX import_reports_by_session ON import_reports (session_id, id);
