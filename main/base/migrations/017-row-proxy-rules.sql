-- The names of the proxy rules that touched an exchange, which its row shows. NULL for all others.
ALTER TABLE exchanges ADD COLUMN rules TEXT;
