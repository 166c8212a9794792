-- What a list needs to know of an exchange's content: see `labelsOf`. Rows that were stored earlier have NULL
-- until a list first needs them.
ALTER TABLE exchanges ADD COLUMN noise TEXT;
ALTER TABLE exchanges ADD COLUMN operation TEXT;
ALTER TABLE exchanges ADD COLUMN is_encoded INTEGER;

CREATE TABLE list_states (
  session_id TEXT PRIMARY KEY REFERENCES sessions (id) ON DELETE CASCADE,
  -- `ListState`.
  json TEXT NOT NULL
);

-- The process that can still undo a deletion. Until it ends, the rows stay in `exchanges` under the negated session key.
ALTER TABLE sessions ADD COLUMN deleted_by_pid INTEGER;
