"""The `replay:FILE` source."""

from emg_driver.formats import ReadOptions, open_recording
from emg_driver.sources import Source, block_size
from emg_runtime.errors import UserError
from emg_runtime.samples import Block, Stream


class Replay(Source):
    def __init__(self, address: str, options: ReadOptions) -> None:
        if not address:
            raise UserError("The source `replay` needs a file: --source replay:FILE")
        self.recording = open_recording(address, options)
        self.origin = self.recording.origin
        self._blocks = self.recording.blocks(block_size(self.recording.stream))

    def open(self) -> Stream:
        return self.recording.stream

    def read(self) -> Block | None:
        return next(self._blocks, None)
