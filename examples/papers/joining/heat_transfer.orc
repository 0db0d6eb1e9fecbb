-- Heat transfer over a grid (lectures). In each phase every inner point becomes the average of its four
-- neighbours in the phase before, all at once. The top edge is held at 80 degrees and the others at 0.
val size = 4
def at(grid, i, j) = index(index(grid, i), j)
def Average(a, b, c, d) = round((a + b + c + d) / 4.0, 3)

def point(grid, i, j) if (any(lambda(k) = k = 0 || k = size - 1, [i, j])) = at(grid, i, j)
def point(grid, i, j) = Average(at(grid, i - 1, j), at(grid, i + 1, j), at(grid, i, j - 1), at(grid, i, j + 1))

def gridOf(f) = map(lambda(i) = map(lambda(j) = f(i, j), range(0, size)), range(0, size))
def phase(grid) = timer(1, gridOf(lambda(i, j) = point(grid, i, j)))

-- Silent unless another phase would change next to nothing.
def Converge(grid) =
  val changes = zipWith(lambda(a, b) = abs(a - b), concat(grid), concat(phase(grid)))
  Ift(maximum(changes) <: 0.01) >> grid

val steady = gridOf(lambda(i, j) = if i = 0 then 80 else 0) >> phase(θ) >*> Converge(θ)

gridOf(lambda(i, j) = round(at(steady, i, j)))
--> [[80, 80, 80, 80], [0, 30, 30, 0], [0, 10, 10, 0], [0, 0, 0, 0]]
