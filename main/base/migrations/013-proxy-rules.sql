-- The proxy rules that the window applies while it records a session. `rule` is JSON, with the keys of a rules file.
CREATE TABLE proxy_rules (
  id TEXT PRIMARY KEY,
  session_id TEXT NOT NULL REFERENCES sessions (id) ON DELETE CASCADE,
  position INTEGER NOT NULL,
  hits INTEGER NOT NULL DEFAULT 0,
  rule TEXT NOT NULL
) STRICT;

CREATE INDEX proxy_rules_in_order ON proxy_rules (session_id, position);
