-- Types as a user would, in a Neovim that is set up as docs/editors.md says, and writes what it then shows to seen.json.
local seen = {}

local function await(what, isThere)
  assert(vim.wait(120000, isThere, 20), "no " .. what)
end

local function press(keys)
  vim.api.nvim_feedkeys(vim.api.nvim_replace_termcodes(keys, true, false, true), "mx", false)
end

local function goTo(file, text)
  vim.cmd("cclose | buffer " .. vim.fn.bufnr(file))
  assert(vim.fn.search("\\V" .. text, "cw") > 0, text)
end

local function listed(keys)
  vim.fn.setqflist({})
  press(keys)
  await("list", function() return #vim.fn.getqflist() > 0 end)
  return vim.tbl_map(function(it)
    return { vim.fn.fnamemodify(vim.fn.bufname(it.bufnr), ":t"), it.lnum, it.text }
  end, vim.fn.getqflist())
end

local function underlined(severity)
  return vim.tbl_map(function(it)
    return { it.lnum + 1, vim.fn.getline(it.lnum + 1):sub(it.col + 1, it.end_col) }
  end, vim.diagnostic.get(0, { severity = severity }))
end

local function run()
  await("races", function() return #underlined("WARN") > 0 end)
  seen.races = underlined("WARN")
  await("progress", function()
    seen.progress = vim.tbl_values(vim.lsp.get_active_clients()[1].messages.progress)[1]
    return seen.progress and seen.progress.done
  end)

  goTo("main.c", "total = next")
  press("K")
  await("hover", function() return #vim.api.nvim_list_wins() > 1 end)
  seen.hover = vim.api.nvim_buf_get_lines(vim.api.nvim_win_get_buf(vim.api.nvim_list_wins()[2]), 0, -1, true)
  vim.api.nvim_win_close(vim.api.nvim_list_wins()[2], true)

  goTo("main.c", "next;")
  press("\\h")
  local function marks()
    return vim.api.nvim_buf_get_extmarks(0, vim.api.nvim_get_namespaces().vim_lsp_references, 0, -1, { details = true })
  end
  await("highlights", function() return #marks() > 0 end)
  seen.highlights = vim.tbl_map(function(it) return vim.fn.getline(it[2] + 1):sub(it[3] + 1, it[4].end_col) end, marks())

  seen.sources = listed("\\s")
  vim.cmd("cfirst")
  seen.further = listed("\\s")
  goTo("main.c", "total);")
  seen.uses = listed("\\u")

  goTo("main.c", "total = next")
  press("Oint oops = ;<Esc>")
  vim.cmd("write")
  await("error", function() return #underlined("ERROR") > 0 end)
  seen.errors = underlined("ERROR")
  press("dddd")
  vim.cmd("write")
  await("end of the races", function() return #vim.diagnostic.get(0) == 0 end)
end

local isDone, failure = pcall(run)
vim.fn.writefile({ vim.json.encode(isDone and seen or { failure = failure }) }, "seen.json")
vim.cmd("quitall!")
