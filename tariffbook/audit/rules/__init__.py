"""One function for each rule. Each looks at a Case and writes in a Ledger."""
