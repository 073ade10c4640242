-- Busted's plain report, closed by a line that counts the results.
return function(options)
  local busted = require "busted"
  local handler = require "busted.outputHandlers.plainTerminal"(options)
  busted.subscribe({ "exit" }, function()
    local failed = handler.failuresCount + handler.errorsCount
    local line = "%d passed, %d failed, %d skipped\n"
    io.write(line:format(handler.successesCount, failed, handler.pendingsCount))
    return nil, true
  end)
  return handler
end
