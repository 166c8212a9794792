-- JSON: the hosts whose latest exchange failed on a certificate.
ALTER TABLE captures ADD COLUMN certificate_failures TEXT NOT NULL DEFAULT '[]';
-- It stopped by itself, at its number of samples.
ALTER TABLE captures ADD COLUMN reached_limit INTEGER NOT NULL DEFAULT 0;
-- The user has seen how it ended.
ALTER TABLE captures ADD COLUMN is_dismissed INTEGER NOT NULL DEFAULT 0;
