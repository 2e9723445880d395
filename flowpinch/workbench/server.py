"""The local server: what each request does to the bench, and what it gets back."""

from __future__ import annotations

import secrets
import socket
import threading
from collections.abc import Awaitable, Callable
from contextlib import suppress
from functools import partial
from typing import TypeVar, get_args
from urllib.parse import quote

import uvicorn
from pydantic import ValidationError
from starlette.applications import Starlette
from starlette.concurrency import run_in_threadpool
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect, Request
from starlette.responses import HTMLResponse, JSONResponse, Response
from starlette.routing import Mount, Route

from flowpinch.adapters import source, study_file
from flowpinch.adapters.study_edits import Edit, saved_like
from flowpinch.model.errors import InputError
from flowpinch.model.record import Record
from flowpinch.model.table import Json
from flowpinch.report.display import System
from flowpinch.report.outline import About
from flowpinch.report.page import page
from flowpinch.workbench.bench import Bench
from flowpinch.workbench.guard import LOOPBACK, Guard
from flowpinch.workbench.jobs import OFFERS
from flowpinch.workbench.pages import Pages, asset
from flowpinch.workbench.requests import Action, Change, Chosen, Text, Zoom
from flowpinch.workbench.review import Review

Sent = TypeVar("Sent", bound=Record)
Endpoint = Callable[[Request], Awaitable[Response]]

_SCRIPTS = "workbench.js", "curves.js", "files.js", "redraw.js", "server.js", "worth.js"
_ASSETS = {"workbench.css": "text/css", **dict.fromkeys(_SCRIPTS, "text/javascript")}
_MOST_JSON_BYTES = 2 * study_file.MAX_BYTES
"""Room for a whole study, with its escapes."""


class Server:
    """Raises InputError if the port is taken. With 0, the system chooses one."""

    def __init__(self, bench: Bench, port: int = 0) -> None:
        try:
            self._socket = socket.create_server((LOOPBACK, port))
        except OSError as error:
            raise InputError(
                f"Port {port} can't be used ({error.strerror}). Give another, or leave out --port."
            ) from None
        port, secret = self._socket.getsockname()[1], secrets.token_urlsafe(24)
        self.address = f"http://{LOOPBACK}:{port}/{secret}/"
        app = Guard(Starlette(routes=[Mount(f"/{secret}", routes=_Desk(bench).routes())]), secret, port)
        config = uvicorn.Config(
            app,
            lifespan="off",
            ws="none",
            proxy_headers=False,
            log_level="error",
            access_log=False,
            use_colors=False,
        )
        self._uvicorn = uvicorn.Server(config)

    def run(self) -> None:
        """Until Ctrl-C, or `stop`."""
        with self._socket, suppress(KeyboardInterrupt):
            self._uvicorn.run([self._socket])

    def stop(self) -> None:
        self._uvicorn.should_exit = True


class _Desk:
    """It takes one request at a time, as an analysis shares its property models with every other of its plant."""

    def __init__(self, bench: Bench) -> None:
        self._bench, self._pages, self._turn = bench, Pages(bench), threading.Lock()

    def routes(self) -> list[Route]:
        pages = self._pages
        posts = {
            "decide": self._taking(Change, self._decide),
            "worth": self._taking(Change, self._worth),
            "rewrite": self._taking(Text, self._rewrite),
            "act": self._taking(Action, self._act),
            "panel": self._taking(Chosen, lambda sent: pages.panel(About(sent.family, sent.name), sent.key)),
            "figure": self._taking(Zoom, lambda sent: pages.figure(sent.figure, sent.window(pages.display))),
            "file": self._file,
        }
        gets: dict[str, Callable[[Request], Json | Response]] = {
            "": lambda _: HTMLResponse(pages.shell()),
            "status": self._status,
            "tab/{name}": lambda request: pages.tab(request.path_params["name"]),
            "report.html": self._report,
            "report.xlsx": self._workbook,
            "study.toml": lambda _: self._download(Response(self._review.draft.data), "study.toml"),
            "result.json": lambda _: self._download(JSONResponse(self._review.answer().to_dict()), "result.json"),
            **{name: partial(_asset, name) for name in _ASSETS},
        }
        return [
            *(Route(f"/{path}", endpoint, methods=["POST"]) for path, endpoint in posts.items()),
            *(Route(f"/{path}", self._giving(give)) for path, give in gets.items()),
        ]

    @property
    def _review(self) -> Review:
        return self._bench.reviewing()

    def _status(self, _: Request) -> Json:
        if self._bench.review:
            self._review.look_at_the_files()
        return self._pages.status()

    def _decide(self, change: Change) -> Json:
        self._review.decide(self._edits(change))
        return self._pages.status()

    def _worth(self, change: Change) -> Json:
        return {"worth": self._pages.display.text(self._review.worth_of(self._edits(change), is_taken=change.is_taken))}

    def _edits(self, change: Change) -> list[Edit]:
        self._refuse_if_stale(change.revision)
        return list(change.as_edits(self._review.draft.document, self._pages.display))

    def _rewrite(self, sent: Text) -> Json:
        self._refuse_if_stale(sent.revision)
        self._review.rewrite(saved_like(self._review.draft.data, sent.text))
        return self._pages.status()

    def _refuse_if_stale(self, revision: int) -> None:
        if revision != self._pages.revision:
            raise InputError("The page was out of date, so nothing was changed. Look again, and repeat it.")

    def _act(self, action: Action) -> Json:
        bench = self._bench
        match action.name, action.on:
            case "example", name:
                bench.open_example(name)
            case "read", options:
                bench.read_again([each.strip() for each in options.split(";") if each.strip()])
            case "close", _:
                bench.close()
            case "units", system if system in get_args(System):
                bench.units = system
            case "undo", _:
                self._review.undo()
            case "redo", _:
                self._review.redo()
            case "save" | "save-regardless", _:
                self._review.save(regardless=action.name != "save")
            case "take-the-files-study", _:
                self._review.take_the_files_study()
            case "dismiss", topic:
                self._review.notices.pop(topic, None)
            case "start", name if name in OFFERS:
                self._review.start(name)
            case "stop", name if name in self._review.jobs:
                self._review.jobs[name].stop()
            case _:
                raise HTTPException(400, "There is no such action.")
        return self._pages.status()

    async def _file(self, request: Request) -> Response:
        data = await _body(request, source.MAX_BYTES)

        def receive() -> Json:
            self._bench.receive(request.query_params.get("name", ""), data)
            return self._pages.status()

        return await self._in_turn(receive)

    def _report(self, _: Request) -> Response:
        return self._download(HTMLResponse(page(self._review.report(), self._bench.units)), "pinch.html")

    def _workbook(self, _: Request) -> Response:
        from flowpinch.report.workbook import workbook

        data = workbook(self._review.report(), self._bench.units)
        return self._download(Response(data), "pinch.xlsx")

    def _download(self, response: Response, ending: str) -> Response:
        name = quote(f"{self._review.plant.file.path.stem}.{ending}", safe="", errors="replace")
        response.headers["Content-Disposition"] = f"attachment; filename*=UTF-8''{name}"
        response.headers.setdefault("Content-Type", "application/octet-stream")
        return response

    def _giving(self, give: Callable[[Request], Json | Response]) -> Endpoint:
        async def endpoint(request: Request) -> Response:
            return await self._in_turn(partial(give, request))

        return endpoint

    def _taking(self, form: type[Sent], handle: Callable[[Sent], Json]) -> Endpoint:
        async def endpoint(request: Request) -> Response:
            try:
                sent = form.model_validate_json(await _body(request, _MOST_JSON_BYTES))
            except ValidationError:
                raise HTTPException(400, "The page never sends this.") from None
            return await self._in_turn(partial(handle, sent))

        return endpoint

    async def _in_turn(self, work: Callable[[], Json | Response]) -> Response:
        """A fault in the user's input is an answer for the page to show, and not a failed request."""

        def worked() -> Response:
            with self._turn:
                try:
                    answer = work()
                except InputError as error:
                    answer = {"fault": str(error)}
                return answer if isinstance(answer, Response) else JSONResponse(answer)

        return await run_in_threadpool(worked)


def _asset(name: str, _: Request) -> Response:
    return Response(asset(name), media_type=_ASSETS[name])


async def _body(request: Request, most: int) -> bytes:
    """Refused as soon as it is known to be too large, whatever length it states."""
    too_large, body = HTTPException(413, f"The limit is {most // source.MEGABYTE} MB."), bytearray()
    if int(request.headers.get("content-length", 0)) > most:
        raise too_large
    try:
        async for chunk in request.stream():
            body += chunk
            if len(body) > most:
                raise too_large
    except ClientDisconnect:
        raise HTTPException(400, "It was cut off.") from None
    return bytes(body)
