-- The MD5s that a path had before its present one, latest first and with nothing between them.
ALTER TABLE sync_agreements ADD COLUMN earlier_md5s TEXT;
