"""Splits Prolog text into tokens."""

import re
import sys
import unicodedata
from collections.abc import Iterator
from typing import Literal, NamedTuple

from chcc.frontends.conventions import MAX_DIGITS
from chcc.ir.diagnostics import CompileError, Span

Kind = Literal["atom", "quoted", "variable", "number", "string", "mark", "comment", "end", "eof"]

MAX_TOKENS = 2_000_000  # of one sentence
_LONG = 10_000  # after so many tokens, the rest of a sentence is counted before it is read


class Token(NamedTuple):
    kind: Kind
    text: str
    span: Span
    glued: bool  # no layout comes before it: `f(` opens arguments, and `f (` does not


_TOKEN = re.compile(
    r"""(?P<layout>[\s\u200b\ufeff]+ | \A\#!.*)
      | (?P<comment>%.*)
      | (?P<block>/\*)
      | (?P<end>\.(?=\s|%|/[*/]|\Z))
      | (?P<float>[0-9]++(?:\.[0-9]+(?:[eE][-+]?[0-9]+)? | [eE][-+]?[0-9]+))
      | (?P<code>0'(?:''|\\.|[^\\\n]))
      | (?P<number>0x[0-9a-fA-F]+ | 0o[0-7]+ | 0b[01]+ | [0-9]+(?:_[0-9]+)*+)
      | (?P<word>[^\W\d][\w\u0300-\u036f]*)
      | (?P<quoted>'(?:[^'\\\n]|''|\\(?:x[0-9a-fA-F]+\\|[0-7]+\\|[\s\S]))*+')
      | (?P<string>"(?:[^"\\\n]|""|\\.)*+")
      | (?P<mark>[()\[\]{},|])
      | (?P<atom>!= | [!;] | (?:(?!/\*)[-+*/\\^<>=~:.?@\#&$])++)""",
    re.VERBOSE,
)
# The rest of a sentence that is too long. It counts roughly, but many times faster than `tokens`.
_TOO_LONG = re.compile(
    r"""(?: (?: \s++ | %.*+ | /\*(?s:.*?)(?:\*/|\Z) )*+  (?! \.[\s%/] )
            (?> 0'. | \w++ | '(?:[^'\\\n]|\\.)*+'? | [-+*/\\^<>=~:.?@\#&$]++ | . ) )"""
    f"{{{MAX_TOKENS - _LONG}}}+",
    re.VERBOSE,
)
_COMMENT_MARK = re.compile(r"/(?=\*)|\*(?=/)")
_ESCAPE = re.compile(r"''|\\(?:x([0-9a-fA-F]+)\\|([0-7]+)\\|u([0-9a-fA-F]{4})|(\n)[^\S\n]*|(.))")
_ESCAPED = dict(zip("abfnrtves\\'\"`", "\a\b\f\n\r\t\v\x1b \\'\"`"))
# What a word processor or a PDF makes of the characters that were typed.
_TYPED_AS = dict(zip("‘’´`“”−–—×∼∣…", "''''\"\"---*~|.")) | {
    "≤": "=<",
    "≥": ">=",
    "≠": "=\\=",
    "←": ":-",
    "¬": "~",
    "∧": ",",
    "∨": ";",
}


def tokens(text: str, file: str, slash_comments: bool = False) -> Iterator[Token]:
    """`//` starts a comment between sentences, and with `slash_comments` anywhere."""
    position, line, line_start = 0, 1, 0
    glued, nests = False, True
    count = 0  # the tokens of this sentence so far
    while position < len(text):
        span = Span(file, line, position - line_start + 1)
        if (not count or slash_comments) and text.startswith("//", position):
            end = text.find("\n", position)
            end = len(text) if end < 0 else end
            yield Token("comment", text[position + 2 : end], span, False)
            position = end
            continue
        found = _TOKEN.match(text, position)
        if not found:
            raise _stray(text[position], span)
        lexeme, group = found[0], found.lastgroup or ""
        if group == "block":
            # Comments nest in SWI-Prolog. A file that it cannot read is meant for another system.
            end = _nested_comment_end(text, position) if nests else -1
            nests = end >= 0
            end = end if nests else text.find("*/", position + 2)
            if end < 0:
                raise CompileError("syntax", "this comment is never closed with `*/`", span)
            lexeme = text[position : end + 2]
        elif group != "layout":
            yield Token(*_classify(group, lexeme, span), span, glued)
        glued = group not in ("layout", "block", "comment")
        if glued:
            count = 0 if group == "end" else count + 1
            if count == _LONG and _TOO_LONG.match(text, position):
                message = f"a clause may have {MAX_TOKENS:,} tokens, and this one has more"
                raise CompileError("too-large", message, span)
        if "\n" in lexeme:
            line += lexeme.count("\n")
            line_start = position + lexeme.rindex("\n") + 1
        position += len(lexeme)
    yield Token("eof", "", Span(file, line, position - line_start + 1), False)


def _nested_comment_end(text: str, start: int) -> int:
    """Where the `*/` is that closes the comment and all inside it, or -1."""
    depth = 1
    for mark in _COMMENT_MARK.finditer(text, start + 2):
        depth += 1 if mark[0] == "/" else -1
        if not depth:
            return mark.start()
    return -1


def _classify(group: str, lexeme: str, span: Span) -> tuple[Kind, str]:
    match group:
        case "word":
            kind: Kind = "variable" if lexeme[0] == "_" or lexeme[0].isupper() else "atom"
            return kind, sys.intern(unicodedata.normalize("NFC", lexeme))
        case "float":
            raise CompileError("unsupported", f"`{lexeme}` is not an integer", span)
        case "number":
            if len(lexeme) > MAX_DIGITS:
                raise CompileError("too-large", f"a number may have {MAX_DIGITS} digits", span)
            return "number", str(int(lexeme, 0 if lexeme[1:2].isalpha() else 10))
        case "code":
            return "number", str(ord(_unescape(lexeme[2:], span)))
        case "quoted":
            return "quoted", _unescape(lexeme[1:-1], span)
        case "comment":
            return "comment", lexeme.lstrip("%")
        case "string" | "mark" | "end":
            return group, lexeme
    return "atom", lexeme


def _unescape(body: str, span: Span) -> str:
    def character(escape: re.Match[str]) -> str:
        hexadecimal, octal, unicode, newline, letter = escape.groups()
        if escape[0] == "''":
            return "'"
        if newline:
            return ""
        if letter in _ESCAPED:
            return _ESCAPED[letter]
        if letter is None:
            code = int(octal, 8) if octal else int(hexadecimal or unicode, 16)
            if code < 0xD800 or 0xDFFF < code <= 0x10FFFF:
                return chr(code)
        raise CompileError("syntax", f"`{escape[0]}` is not an escape sequence", span)

    return _ESCAPE.sub(character, body)


def _stray(character: str, span: Span) -> CompileError:
    if character in "'\"":
        return CompileError("syntax", "this quotation is not closed on its line", span)
    name = unicodedata.name(character, "character").lower()
    if character in "‘’“”":
        name = f"typographic quote, {name}"
    message = f"unexpected U+{ord(character):04X} ({name})"
    if character in _TYPED_AS:
        message += f": write `{_TYPED_AS[character]}` for `{character}`"
    return CompileError("syntax", message, span)
