//! Reads De Novo models from TOML, JSON, CSV and workbooks.
