"""The peer of label_bench.lua: the same labels at fixed positions, with nothing measured or fitted.

Reads a row a label from standard input, and prints the processor seconds that one label takes.
"""
import subprocess
import sys
import time

from PIL import Image, ImageDraw, ImageFont

ODD = "0001101 0011001 0010011 0111101 0100011 0110001 0101111 0111011 0110111 0001011".split()
RIGHT = [code.translate(str.maketrans("01", "10")) for code in ODD]
EVEN = [code[::-1] for code in RIGHT]
PARITIES = "OOOOOO OOEOEE OOEEOE OOEEEO OEOOEE OEEOOE OEEEOO OEOEOE OEOEEO OEEOEO".split()


def font(pattern, size):
    path = subprocess.check_output(["fc-match", "-f", "%{file}", pattern], text=True)
    # The basic engine does no shaping, and is the faster one.
    return ImageFont.truetype(path, size, layout_engine=ImageFont.Layout.BASIC)


NAME, PRICE = font("Open Sans:bold", 28), font("Open Sans:bold", 100)
SMALL = font("Open Sans", 18)


def bars(code):
    sets = [ODD if parity == "O" else EVEN for parity in PARITIES[int(code[0])]]
    left = "".join(codes[int(digit)] for codes, digit in zip(sets, code[1:7]))
    right = "".join(RIGHT[int(digit)] for digit in code[7:])
    row = f"101{left}01010{right}101".encode().translate(bytes.maketrans(b"01", b"\1\0"))
    return Image.frombytes("1", (95, 1), row, "raw", "1;8").resize((190, 44), Image.NEAREST)


def label(name, price, unit_price, code):
    image = Image.new("1", (400, 300), 1)
    draw = ImageDraw.Draw(image)
    draw.text((8, 8), name, font=NAME, fill=0)
    draw.text((20, 70), price, font=PRICE, fill=0)
    draw.text((8, 240), unit_price, font=SMALL, fill=0)
    image.paste(bars(code), (188, 228))
    draw.text((210, 270), code, font=SMALL, fill=0)
    return image.tobytes()


rows = [line.split("\t") for line in sys.stdin.buffer.read().decode().splitlines()]
start = time.process_time()
for row in rows:
    label(*row)
print((time.process_time() - start) / len(rows))
