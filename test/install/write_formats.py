"""Writes one small file of each format that needs a library, into the current folder."""

import struct

import c3d
import edfio
import h5py
import numpy as np
import pandas as pd
import wfdb

samples = np.random.default_rng(0).normal(size=(2000, 2)).astype("<f4")

signals = [
    edfio.EdfSignal(it, 1000, label=f"emg{at}") for at, it in enumerate(samples.T.astype(float))
]
edfio.Edf(signals).write("a.edf")

with h5py.File("a.mat", "w", userblock_size=512) as file:
    for name, values in {"emg": samples.T.astype(float), "fs": [[1000.0]]}.items():
        file.create_dataset(name, data=values).attrs["MATLAB_class"] = np.bytes_("double")
with open("a.mat", "r+b") as file:
    file.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\x00\x02IM")

names = ["emg0", "emg1"]
wfdb.wrsamp("a", 1000, ["mV"] * 2, names, samples.astype(float), fmt=["16"] * 2)
table = pd.DataFrame(samples, columns=names).assign(time=np.arange(len(samples)) / 1000)
table.to_excel("a.xlsx", index=False)
table.to_parquet("a.parquet")

writer = c3d.Writer(point_rate=100, analog_rate=1000)
writer.add_frames([(np.zeros((1, 5), "f4"), it.T) for it in samples.reshape(-1, 10, 2)])
writer.set_point_labels(["wrist"])
writer.set_analog_labels(["emg0", "emg1"])
with open("a.c3d", "wb") as file:
    writer.write(file)


def chunk(tag, content):
    return struct.pack("<BIHI", 4, len(content) + 6, tag, 1) + content


header = b"""<info><name>emg</name><type>EMG</type><channel_count>2</channel_count>
<nominal_srate>1000</nominal_srate><channel_format>float32</channel_format></info>"""
rows = b"".join(struct.pack("<Bd", 8, at / 1000) + it.tobytes() for at, it in enumerate(samples))
with open("a.xdf", "wb") as file:
    file.write(b"XDF:" + chunk(2, header) + chunk(3, struct.pack("<BI", 4, len(samples)) + rows))
