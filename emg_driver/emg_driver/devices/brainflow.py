"""The `brainflow:BOARD` source: OpenBCI, gForce and the other boards that BrainFlow drives."""

from dataclasses import asdict, dataclass
from difflib import get_close_matches
from pathlib import Path
from typing import Any

from emg_driver.devices.base import Device, Offer
from emg_driver.devices.intake import Piece
from emg_driver.devices.ports import port_problem
from emg_driver.devices.sequence import Sequencer
from emg_driver.formats import ReadOptions
from emg_driver.sources import parse_address
from emg_runtime.channels import numbered
from emg_runtime.errors import UserError, require
from emg_runtime.samples import LIVE, REPLAYED, SIMULATED
from emg_runtime.settings import setting

# How far the 8-bit counter moves with each sample. Other boards count in ways of their own.
_COUNTER_STEPS = {"synthetic": 1, "cyton": 1, "cyton_wifi": 1, "cyton_daisy": 2}
_CYTON_CHANNELS = "12345678QWERTYUI"
_ORIGINS = {"synthetic": SIMULATED, "playback_file": REPLAYED}


@dataclass(frozen=True)
class BrainFlowSettings:
    """But for `inputs`, named as in BrainFlowInputParams."""

    inputs: str = setting(
        "pairs",
        "A Cyton's electrodes: a pair for each channel, or one each against SRB2, as for EEG.",
        choices=("pairs", "srb2"),
    )
    serial_port: str = setting("", "The board's or its dongle's port.")
    mac_address: str = setting("", "A Bluetooth board's address.")
    serial_number: str = setting("", "Chooses among several boards.")
    ip_address: str = setting("", "A network board's address.")
    ip_port: int = setting(0, "A network board's port.", (0, 65535))
    other_info: str = setting("", "What BrainFlow's page on the board asks for.")
    timeout: int = setting(0, "Seconds allowed for finding the board. 0: its default.", (0, 600))
    file: str = setting("", "For playback_file.")
    master_board: str = setting("", "For playback_file and streaming: the board of origin.")


class BrainFlow(Device):
    def __init__(self, address: str, options: ReadOptions) -> None:
        board, self._settings = parse_address("brainflow", address, BrainFlowSettings)
        self._library = library = require(
            "brainflow.board_shim", "The source `brainflow`", "myoros[brainflow]"
        )
        self.errors = (OSError, library.BrainFlowError)
        self._ids = {it.name.lower().removesuffix("_board"): it.value for it in library.BoardIds}
        self._name = self._maker = self._find(board)
        if self._name in ("playback_file", "streaming"):
            if not self._settings.master_board:
                raise UserError(f"brainflow:{self._name} needs master_board=BOARD. Add it.")
            self._maker = self._find(self._settings.master_board)
        super().__init__(f"the BrainFlow board {self._name}", options)
        self.origin = _ORIGINS.get(self._maker) or _ORIGINS.get(self._name, LIVE)
        self._board: Any = None

    def connect(self) -> Offer:
        shim, settings = self._library.BoardShim, self._settings
        if settings.serial_port and (problem := port_problem(settings.serial_port, "the board")):
            raise UserError(problem)
        if self._name == "playback_file" and not Path(settings.file).is_file():
            raise UserError(f"There is no file {settings.file!r}. Name one with file=PATH.")
        shim.disable_board_logger()
        self._about = about = shim.get_board_descr(self._ids[self._maker])
        if not about.get("emg_channels"):
            raise UserError(f"BrainFlow lists no EMG channels for {self._maker}. Check the board.")
        parameters = self._library.BrainFlowInputParams()
        master = self._ids[self._maker if self._maker != self._name else "no"]
        vars(parameters).update(asdict(settings), master_board=master)
        del parameters.inputs
        self._board = shim(self._ids[self._name], parameters)
        try:
            self._board.prepare_session()
        except self._library.BrainFlowError as error:
            raise UserError(
                f"BrainFlow cannot open {self._name} ({error}). Check its power, and what it needs "
                f"to be found, such as --source brainflow:{self._name},serial_port=/dev/ttyUSB0"
            ) from error
        if self._name.startswith("cyton"):
            self._set_inputs(len(about["emg_channels"]))
        self._board.start_stream()
        channels, self._step = len(about["emg_channels"]), _COUNTER_STEPS.get(self._maker, 0)
        self._sequencer = Sequencer(256 // (self._step or 1), "f8", channels)
        unit = "counts" if self._maker.startswith("gforce") else "uV"
        return Offer(numbered(channels), about["sampling_rate"], unit)

    def receive(self) -> list[Piece]:
        table = self._board.get_board_data()
        samples = table[self._about["emg_channels"]].T
        if not self._step:
            return [Piece(samples)]
        counters = table[self._about["package_num_channel"]].astype(int) // self._step
        rows = (row.tobytes() for row in samples)
        return self._sequencer.order(zip(counters.tolist(), rows, strict=True))

    def disconnect(self) -> None:
        board, self._board = self._board, None
        if board and board.is_prepared():
            board.release_session()

    def _set_inputs(self, channels: int) -> None:
        """BrainFlow has just reset the board, which refers every channel to SRB2."""
        if self._settings.inputs == "srb2":
            self.notes = ["Every channel is referred to SRB2. Electrode pairs need inputs=pairs."]
            return
        # Each channel: on, gain 24, normal input, in the bias, SRB2 off, SRB1 off.
        commands = "".join(f"x{it}060100X" for it in _CYTON_CHANNELS[:channels])
        if "Failure" in (reply := self._board.config_board(commands) or ""):
            raise UserError(
                f"The Cyton refused to switch SRB2 off ({' '.join(reply.split())[:80]}). Switch it "
                "off and on, and bring it nearer to its dongle."
            )
        self.notes = ["SRB2 is off: each channel is a pair of electrodes. inputs=srb2 keeps it on."]

    def _find(self, text: str) -> str:
        wanted = text.lower().replace("-", "_").removesuffix("_board")
        for name, number in self._ids.items():
            if name != "no" and (wanted == name or text == str(number)):
                return name
        near = get_close_matches(wanted, self._ids) or ["cyton", "ganglion", "synthetic"]
        raise UserError(
            f"BrainFlow has no board {text!r}. Give its name or number, such as "
            f"{' or '.join(f'brainflow:{name}' for name in near)}."
        )
