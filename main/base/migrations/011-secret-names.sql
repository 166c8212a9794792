-- Further names of secrets, for a session that has no project file to keep them in.
CREATE TABLE secret_names (
  session_id TEXT NOT NULL REFERENCES sessions (id) ON DELETE CASCADE,
  name TEXT NOT NULL,
  UNIQUE (session_id, name)
) STRICT;
