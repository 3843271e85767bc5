-- Prints the diagnostic, the hover over a call, and the line that the call leads to.
-- luacheck: read globals vim

local PATIENCE = 30000

vim.wait(PATIENCE, function() return #vim.diagnostic.get(0) > 0 end)
local found = vim.diagnostic.get(0)[1]
io.write(vim.fn.getline(found.lnum + 1):sub(found.col + 1, found.end_col), ": ", found.message, "\n")

vim.fn.search("Half")
local place = vim.lsp.util.make_position_params(0, "utf-16")
local _, hover = next(vim.lsp.buf_request_sync(0, "textDocument/hover", place, PATIENCE))
io.write(hover.result.contents.value:match("[^\n]*"), "\n")

vim.lsp.buf.definition()
vim.wait(PATIENCE, function() return vim.fn.line(".") > 1 end)
io.write(vim.fn.getline("."), "\n")
