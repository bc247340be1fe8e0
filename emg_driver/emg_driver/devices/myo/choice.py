"""The `myo` source: by the dongle if one is plugged in, and otherwise by Bluetooth."""

from emg_driver.devices.myo.armband import Myo, MyoSettings
from emg_driver.devices.myo.bluetooth import BluetoothMyo
from emg_driver.devices.myo.dongle import DongleMyo, find_dongle
from emg_driver.formats import ReadOptions
from emg_driver.sources import parse_address


def make_myo(address: str, options: ReadOptions) -> Myo:
    place, settings = parse_address("myo", address, MyoSettings)
    if place == "bluetooth" or not (place or find_dongle()):
        return BluetoothMyo(settings, options)
    return DongleMyo(place, settings, options)
