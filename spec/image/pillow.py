"""Pillow as the specs' independent reader and writer. Greys go to standard output as raw bytes."""

import sys

from PIL import Image, ImageOps


def grey_on_white(picture):
    picture.draft("L", picture.size)  # a JPEG's own grey, rather than one from clipped colours
    if picture.mode in ("I", "I;16"):  # 16-bit grey, which Pillow would clip rather than scale
        key = picture.info.get("transparency")
        return bytes(255 if value == key else round(value / 257) for value in picture.getdata())
    if picture.mode == "L" and picture.tile and picture.tile[0][3] == "L;4":
        if "transparency" in picture.info:  # Pillow scales the samples but not this key
            picture.info["transparency"] *= 17
    picture = ImageOps.exif_transpose(picture).convert("RGBA")
    white = Image.new("RGBA", picture.size, "white")
    return Image.alpha_composite(white, picture).convert("L").tobytes()


def read(*paths):
    for path in paths:
        greys = grey_on_white(Image.open(path))
        sys.stdout.buffer.write(len(greys).to_bytes(4, "little") + greys)


def shrink(path, factor):
    sys.stdout.buffer.write(Image.open(path).reduce(int(factor)).tobytes())


def enlarge(path, width, height):
    picture = Image.open(path).resize((int(width), int(height)), Image.BILINEAR)
    sys.stdout.buffer.write(picture.tobytes())


def write_samples(folder):
    """One picture, saved in many ways. No two of its eight orientations are alike."""
    ramp = Image.linear_gradient("L").resize((203, 131))
    glow = Image.radial_gradient("L").resize(ramp.size)
    across = Image.linear_gradient("L").rotate(90).resize(ramp.size)
    colour = Image.merge("RGB", (ramp, across, glow))
    clear = Image.merge("RGBA", (ramp, across, glow, across))
    inked = Image.merge("CMYK", (ramp, across, glow, glow.point(lambda ink: ink // 3)))
    samples = {
        "baseline.jpg": (colour, {}),
        "progressive.jpg": (colour, {"progressive": True}),
        "grey.jpg": (ramp, {}),
        "cmyk.jpg": (inked, {}),
        "profile.jpg": (colour, {"icc_profile": bytes(200000)}),
        "alpha.png": (clear, {}),
        "grey-alpha.png": (clear.convert("LA"), {}),
        "palette.png": (colour.quantize(16), {"transparency": 3}),
    }
    for ending in ("png", "bmp", "pnm"):
        for mode in ("1", "L", "RGB"):
            samples[f"{mode}.{ending}"] = (colour.convert(mode), {})
    samples["palette.bmp"] = (colour.quantize(200), {})
    for orientation in range(1, 9):
        exif = Image.Exif()
        exif[0x010F], exif[0x0112] = "a maker", orientation
        for ending in ("jpg", "png"):
            samples[f"turned-{orientation}.{ending}"] = (colour, {"exif": exif})
    for name, (picture, options) in samples.items():
        picture.save(f"{folder}/{name}", **options)


def write_photo(path, width, height):
    """Black on the left and white on the right."""
    picture = Image.new("L", (int(width), int(height)), 255)
    picture.paste(0, (0, 0, picture.width // 2, picture.height))
    picture.save(path)


JOBS = {job.__name__: job for job in (read, shrink, enlarge, write_samples, write_photo)}
JOBS[sys.argv[1]](*sys.argv[2:])
