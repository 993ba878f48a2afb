"""A real client, which talks to `ftdsl lsp` over stdio. `‸` in a text to look for marks the cursor."""

import asyncio
import itertools
import re
import sys

import pytest_asyncio
from lsprotocol import types as t
from pytest_lsp import ClientServerConfig


class Editor:
    def __init__(self, client, folder):
        self.client, self.folder = client, folder
        self.texts, self.versions = {}, itertools.count(1)

    def uri(self, name):
        return (self.folder / name).as_uri()

    def document(self, name):
        return t.TextDocumentIdentifier(self.uri(name))

    def save(self, name, text):
        (self.folder / name).parent.mkdir(parents=True, exist_ok=True)
        (self.folder / name).write_bytes(text.encode())

    def text(self, name):
        return (
            self.texts[name] if name in self.texts else (self.folder / name).read_bytes().decode("utf-8-sig")
        )

    async def type(self, name, text):
        """Opens or changes a buffer, and gives its diagnostics."""
        uri, version = self.uri(name), next(self.versions)
        await self.settle()
        self.client.diagnostics.pop(uri, None)
        if name in self.texts:
            changes = [t.TextDocumentContentChangeWholeDocument(text)]
            document = t.VersionedTextDocumentIdentifier(version=version, uri=uri)
            self.client.text_document_did_change(t.DidChangeTextDocumentParams(document, changes))
        else:
            item = t.TextDocumentItem(uri, "ftdsl", version, text)
            self.client.text_document_did_open(t.DidOpenTextDocumentParams(item))
        self.texts[name] = text
        await self.until(lambda: uri in self.client.diagnostics)
        await self.settle()
        return self.diagnostics(name)

    def close(self, name):
        del self.texts[name]
        self.client.text_document_did_close(t.DidCloseTextDocumentParams(self.document(name)))

    async def settle(self):
        """An answer comes after all that was sent before it."""
        await self.client.text_document_document_symbol_async(
            t.DocumentSymbolParams(self.document("none.ft"))
        )

    async def until(self, condition):
        async with asyncio.timeout(60):
            while not condition():
                await asyncio.sleep(0.005)

    def diagnostics(self, name):
        return list(self.client.diagnostics.get(self.uri(name), ()))

    def at(self, name, marked):
        text = self.text(name)
        lines = re.split("\r\n|\n", text[: text.index(marked.replace("‸", "")) + marked.index("‸")])
        position = t.Position(len(lines) - 1, len(lines[-1].encode("utf-16-le")) // 2)
        return {"text_document": self.document(name), "position": position}

    def offset(self, name, position):
        lines = re.split("(?<=\n)", self.text(name))
        before = lines[position.line].encode("utf-16-le")[: 2 * position.character].decode("utf-16-le")
        return sum(map(len, lines[: position.line])) + len(before)

    def covered(self, name, place):
        return self.text(name)[self.offset(name, place.start) : self.offset(name, place.end)]

    def edited(self, name, edits):
        text = self.text(name)
        for edit in sorted(edits, key=lambda e: self.offset(name, e.range.start), reverse=True):
            start, end = self.offset(name, edit.range.start), self.offset(name, edit.range.end)
            text = text[:start] + edit.new_text + text[end:]
        return text

    async def glance(self, name, marked):
        found = await self.client.text_document_hover_async(t.HoverParams(**self.at(name, marked)))
        return found and found.contents.value

    async def hover(self, name, marked):
        async with asyncio.timeout(60):
            while "Still working" in ((text := await self.glance(name, marked)) or ""):
                pass
        return text

    async def rename(self, name, marked, new):
        """The files that change, with their new texts."""
        edit = await self.client.text_document_rename_async(
            t.RenameParams(**self.at(name, marked), new_name=new)
        )
        names = {uri: uri.removeprefix(self.folder.as_uri() + "/") for uri in edit.changes}
        return {names[uri]: self.edited(names[uri], edits) for uri, edits in edit.changes.items()}

    async def quit(self):
        for name in list(self.texts):
            self.close(name)


async def start(folder, **options):
    client = await ClientServerConfig([sys.executable, "-m", "ftdsl", "lsp", "--stdio"]).start()
    params = t.InitializeParams(
        t.ClientCapabilities(), root_uri=folder.as_uri(), initialization_options=options
    )
    await client.initialize_session(params)
    return client


@pytest_asyncio.fixture(scope="module", loop_scope="module")
async def session(tmp_path_factory):
    folder = tmp_path_factory.mktemp("workspace").resolve()
    (folder / ".git").mkdir()
    client = await start(folder)
    yield client, folder
    await client.shutdown_session()
    await client.stop()


@pytest_asyncio.fixture(loop_scope="module")
async def editor(session, tmp_path):
    client, workspace = session
    (workspace / tmp_path.name).mkdir()
    editor = Editor(client, workspace / tmp_path.name)
    yield editor
    await editor.quit()


@pytest_asyncio.fixture(loop_scope="module")
async def own_editor(tmp_path):
    """Starts a server that the test may end."""
    clients = []

    async def make(**options):
        clients.append(await start(tmp_path, **options))
        return Editor(clients[-1], tmp_path.resolve())

    yield make
    for client in clients:
        if client._server.returncode is None:
            await client.shutdown_session()
        await client.stop()
