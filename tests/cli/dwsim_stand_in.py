"""Runs the script as DWSIM would, with stand-ins for the flowsheet and for the little of .NET that it uses.

It is valid in Python 2.7 too. Arguments: the script, "new" or "classic", the solved flowsheet, and its saved file.
It prints the script's messages, and then the program and the arguments that the script started, as JSON.
"""

import io
import json
import os
import shutil
import sys
import tempfile
import time
import types

script, interface, solved, saved = sys.argv[1:]
started = []


class Holder:
    def __init__(self, **members):
        self.__dict__.update(members)


def module(name, **members):
    sys.modules[name] = types.ModuleType(name)
    sys.modules[name].__dict__.update(members)


def save_to_xml():
    if interface == "classic":
        raise NotImplementedError
    return Holder(Save=lambda path: shutil.copy(solved, path))


module("clr", AddReference=lambda name: None)
module("System", DateTime=Holder(UtcNow=Holder(Ticks=int(time.time() * 1e7))))
module(
    "System.Diagnostics",
    ProcessStartInfo=lambda program, arguments: Holder(FileName=program, Arguments=arguments),
    Process=Holder(Start=lambda start: started.append(vars(start))),
)
module(
    "System.IO",
    Directory=Holder(CreateDirectory=os.makedirs),
    File=Holder(Exists=os.path.isfile, Copy=lambda source, copy, overwrite: shutil.copy(source, copy)),
    Path=Holder(
        Combine=os.path.join,
        GetTempPath=tempfile.gettempdir,
        GetExtension=lambda path: os.path.splitext(path)[1],
        GetFileNameWithoutExtension=lambda path: os.path.splitext(os.path.basename(path))[0],
    ),
)
with io.open(script, encoding="ascii") as text:
    exec(text.read(), {"Flowsheet": Holder(FilePath=saved, SaveToXML=save_to_xml)})
print(json.dumps(started))
