"""Uses svd from threads that come and go, as QGIS does, and then leaves while one is at work."""

import os
import random
import struct
import threading

import svd

random.seed(1)
# Whole coordinates make ties, which only the exact numbers of each thread can settle.
LINES = [struct.pack("<BII4d", 1, 2, 2, *(random.randrange(40) for _ in range(4)))
         for _ in range(40)]
BOW_TIE = struct.pack("<BIII10d", 1, 3, 1, 5, 0, 0, 40, 40, 40, 0, 0, 40, 0, 0)


def cells(**options):
    result = svd.run_wkb("cells", LINES, clip=[BOW_TIE], on_warning=len, **options)
    return result.geometries.tolist()


def work(answers):
    answers.append(cells())
    try:
        cells(progress=lambda done: False)
    except svd.Cancelled:
        answers.append("cancelled")


def work_for_ever(has_begun):
    while True:
        cells(progress=lambda done: has_begun.set())


expected = cells(threads=1)
for _ in range(10):
    answers = [[] for _ in range(4)]
    threads = [threading.Thread(target=work, args=[each]) for each in answers]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert answers == [[expected, "cancelled"]] * 4

has_begun = threading.Event()
threading.Thread(target=work_for_ever, args=[has_begun], daemon=True).start()
has_begun.wait()
print(f"leaving, with {os.cpu_count()} processors")
