std = "lua54"
max_line_length = 100
exclude_files = { "build" }

files["spec"] = { std = "+busted" }
-- Definitions have names and no bodies.
files["types"] = { unused = false, unused_args = false }
