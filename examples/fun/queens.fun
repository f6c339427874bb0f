// Five queens on a board, by backtracking. The result has the column of each.
datatype 'a option = None | Some('a)

let size = 5 in
try
  letrec safe column distance =
    fun [] -> true
      | [other | rest] ->
          other != column && other != column + distance && other != column - distance
          && safe column (distance + 1) rest
  and place row column queens =
    if row > size then throw queens
    else if column > size then None
    else (
      if safe column 1 queens then place (row + 1) 1 [column | queens] else None;
      place row (column + 1) queens
    )
  in place 1 1 []
catch (queens) Some(queens)
