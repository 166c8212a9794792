-- What probes have proved, for a session that has no project file to keep it in.
CREATE TABLE proofs (
  session_id TEXT PRIMARY KEY REFERENCES sessions (id) ON DELETE CASCADE,
  json TEXT NOT NULL
) STRICT;
