-- What the spec that a session generates has as examples: safe, real or none.
ALTER TABLE sessions ADD COLUMN examples TEXT NOT NULL DEFAULT 'safe';
