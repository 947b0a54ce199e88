-- An editing session in Neovim. It notes what it sees, as JSON in `seen.json`.

local PATIENCE = 60000
local seen = {}

local function wait_for(what, condition)
  assert(vim.wait(PATIENCE, condition, 10), "waited in vain for " .. what)
end

local function codes()
  return vim.tbl_map(function(found)
    return found.code or found.user_data.lsp.code
  end, vim.diagnostic.get(0))
end

local function go_to(pattern)
  assert(vim.fn.search(pattern, "cw") > 0, "no " .. pattern)
end

local function ask(method, params)
  local _, response = next(assert(vim.lsp.buf_request_sync(0, method, params, PATIENCE)))
  return assert(response.result, method .. " gave no result")
end

local function session()
  vim.cmd("set hidden")
  vim.cmd("edit main.pl")
  wait_for("a finding", function()
    return #codes() > 0
  end)
  seen.opened = codes()

  vim.cmd("normal! Gobroken('\240\159\152\128', .")
  wait_for("an error in the unsaved text", function()
    return #codes() > #seen.opened
  end)
  seen.broken = codes()
  vim.cmd("normal! dd")
  wait_for("the error to go", function()
    return #codes() == #seen.opened
  end)

  local params = vim.lsp.util.make_range_params()
  params.range.start = { line = vim.diagnostic.get(0)[1].lnum, character = vim.diagnostic.get(0)[1].col }
  params.range["end"], params.context = params.range.start, { diagnostics = {} }
  vim.lsp.util.apply_workspace_edit(ask("textDocument/codeAction", params)[1].edit, "utf-16")
  wait_for("the finding to go", function()
    return #codes() == 0
  end)

  go_to("double")
  seen.hover = ask("textDocument/hover", vim.lsp.util.make_position_params()).contents.value
  vim.lsp.buf.definition()
  wait_for("the jump", function()
    return vim.fn.expand("%:t") == "twice.pl"
  end)
  seen.definition = vim.fn.getline(".")
  vim.lsp.buf.rename("twofold")
  wait_for("the new name", function()
    return vim.fn.getline("."):find("twofold") ~= nil
  end)
  vim.cmd("wall")
end

local _, failure = pcall(session)
seen.failure = failure
vim.fn.writefile({ vim.fn.json_encode(seen) }, "seen.json")
vim.cmd("qall!")
