return {
  name = "my-2.66",
  like = "ssd1680",
  width = 152,
  height = 296,
  inks = { "black", "white", "red" },
}
