-- How epaper reads a price list. Give it with --mapping.
return {
  version = 1,
  currency = "EUR",
  -- As with --column. To change a field, move its line here.
  columns = {
    key = "Nr",
    name = "Ware",
    price = "VK",
  },
  -- What was found without help. A list in which that differs is refused.
  expected = {
  },
}
