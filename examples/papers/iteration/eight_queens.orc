-- Eight queens (lectures). A board is the columns of its queens, the last one placed first. Each stage
-- tries every column of one more row, and `check` lets only the valid boards through.
def safe(_, _, []) = true
def safe(column, rowsAway, other:others) =
  if column = other || abs(column - other) = rowsAway then false else safe(column, rowsAway + 1, others)

def check(column:board) = Ift(safe(column, 1, board)) >> column:board
def row(board) = upto(8) >column> check(column:board)

def queens() = let([]) >> row(θ) >> row(θ) >> row(θ) >> row(θ) >> row(θ) >> row(θ) >> row(θ) >> row(θ)

collect(queens) >boards> (length(boards), minimum(boards))
--> (92, [0, 4, 7, 5, 2, 6, 1, 3])
