-- The same table as epaper.image, for those who require each part by its name.
return require("epaper.private.core").image
