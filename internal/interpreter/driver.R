# Calls a user's R functions for cointgrid. protocol.go describes the exchange.
# It lives in an environment of its own, since the global one is the user's.
local(envir = new.env(parent = baseenv()), {
  options(warn = 1)
  requests <- file("/dev/fd/3", "rb", raw = TRUE)
  answers <- file("/dev/fd/4", "wb", raw = TRUE)
  global <- globalenv()
  fields <- c("statistic", "p_value", "estimate", "se")
  script <- NULL # the user's file, as a srcfile
  chosen <- NULL # the function, with the names of its columns and its parameters
  line <- NULL   # where the script was at the last error

  answer <- function(lines, values = double()) {
    text <- charToRaw(enc2utf8(paste(lines, collapse = "\n")))
    writeBin(c(length(text), length(values)), answers, endian = "little")
    writeBin(text, answers)
    writeBin(values, answers, endian = "little")
    flush(answers)
  }

  note_line <- function(condition) {
    for (call in sys.calls()) {
      place <- attr(call, "srcref")
      if (!is.null(place) && identical(attr(place, "srcfile"), script)) line <<- place[1L]
    }
  }

  # Evaluates work, and returns NULL or the line of an answer that states its error.
  attempt <- function(work) {
    line <<- NULL
    tryCatch({
      withCallingHandlers(work, error = note_line)
      NULL
    }, error = function(condition) {
      mark <- if (inherits(condition, "packageNotFoundError")) "?" else "!"
      message <- iconv(enc2utf8(paste(conditionMessage(condition), collapse = " ")), "UTF-8", "UTF-8", sub = "?")
      message <- substr(gsub("\\s+", " ", message), 1L, 1000L)
      paste0(mark, paste(c(script$filename, line), collapse = ":"), ": ", trimws(message))
    })
  }

  load_script <- function(text) {
    lines <- strsplit(text, "\n", fixed = TRUE)[[1L]]
    script <<- srcfilecopy(lines[1L], lines[-1L])
    code <- tryCatch(parse(text = c(lines[-1L], ""), srcfile = script, encoding = "UTF-8"), error = identity)
    if (inherits(code, "error")) {
      message <- sub("\n.*", "", conditionMessage(code))
      return(paste0("!", if (!startsWith(message, lines[1L])) paste0(lines[1L], ": "), message))
    }
    set.seed(1L)
    failure <- attempt(for (i in seq_along(code)) {
      line <<- attr(code, "srcref")[[i]][1L]
      eval(code[[i]], global)
    })
    c(failure, "+")[1L]
  }

  versions <- function(packages) {
    found <- paste0("+R ", getRversion())
    failure <- attempt(for (name in packages) {
      found <- paste0(found, "\t", name, " ", getNamespaceVersion(loadNamespace(name)))
    })
    c(failure, found)[1L]
  }

  loaded_among <- function(names) {
    is_part_of_r <- function(name) identical(utils::packageDescription(name, fields = "Priority"), "base")
    Filter(Negate(is_part_of_r), names[names %in% loadedNamespaces()])
  }

  choose <- function(lines) {
    f <- get0(lines[1L], global, mode = "function", inherits = FALSE)
    if (is.null(f)) {
      return(paste0("!", script$filename, " defines no function called ", lines[1L]))
    }
    chosen <<- list(
      name = lines[1L], f = f, columns = strsplit(lines[2L], "\t", fixed = TRUE)[[1L]],
      parameters = eval(parse(text = lines[3L], keep.source = FALSE), baseenv())
    )
    "+"
  }

  describe <- function(value) {
    if (is.null(value)) return("NULL")
    if (is.numeric(value) && is.matrix(value)) return(sprintf("a %d by %d matrix", nrow(value), ncol(value)))
    if (is.numeric(value)) return(sprintf("%d number%s", length(value), if (length(value) == 1L) "" else "s"))
    sprintf("an object of class %s", class(value)[1L])
  }

  is_number <- function(value) length(value) == 1L && (is.numeric(value) || is.logical(value) && is.na(value))

  # Returns a bit for each of the fields that the value has, and then the fields. A bare number has no bit.
  as_fields <- function(value) {
    if (is_number(value)) return(c(0, as.double(value), 0, 0, 0))
    if (!(is.list(value) || is.numeric(value)) || length(value) == 0L || is.null(names(value))) {
      stop("statistic() must return one number or a named list, and it returned ", describe(value))
    }
    at <- match(names(value), fields)
    if (anyNA(at) || anyDuplicated(at)) {
      stop("statistic() returned the names ", toString(names(value)), "; it may use ", toString(fields), ", once each")
    }
    out <- c(sum(2^(at - 1L)), 0, 0, 0, 0)
    for (k in seq_along(at)) {
      if (!is_number(value[[k]])) stop(fields[at[k]], " must be one number, and it is ", describe(value[[k]]))
      out[at[k] + 1L] <- as.double(value[[k]])
    }
    out
  }

  as_sample <- function(value, rows, names) {
    if (is.data.frame(value)) value <- as.matrix(value)
    if (!is.numeric(value) || length(dim(value)) > 2L || NROW(value) != rows || NCOL(value) != length(names)) {
      stop("generate() must return a ", rows, " by ", length(names), " matrix, and it returned ", describe(value))
    }
    if (is.matrix(value) && setequal(colnames(value), names)) value <- value[, names]
    as.double(value)
  }

  call_each <- function(count, rows, columns) {
    f <- chosen$f
    parameters <- chosen$parameters
    generates <- chosen$name == "generate"
    inputs <- unserialize(requests)
    shape <- list(dim = c(rows, columns), dimnames = list(NULL, chosen$columns))
    values <- matrix(0, if (generates) rows * columns else 5L, count)
    lines <- rep("+", count)
    i <- 0L
    # A handler costs as much as a small function, so one serves all the calls up to a failure.
    while (i < count) {
      failure <- attempt(while (i < count) {
        i <- i + 1L
        global$.Random.seed <- inputs[[2L * i - 1L]]
        if (generates) {
          value <- f(rows, parameters)
          values[, i] <- as_sample(value, rows, chosen$columns)
        } else {
          x <- inputs[[2L * i]]
          attributes(x) <- shape
          value <- f(x, parameters)
          if (is.double(value) && length(value) == 1L) values[2L, i] <- value else values[, i] <- as_fields(value)
        }
      })
      if (!is.null(failure)) lines[i] <- failure
    }
    dim(values) <- NULL
    answer(lines, values)
  }

  repeat {
    header <- readBin(requests, "integer", 5L, endian = "little")
    if (length(header) < 5L) break
    if (header[1L] == 5L) {
      call_each(header[2L], header[3L], header[4L])
      next
    }
    text <- rawToChar(readBin(requests, "raw", header[5L]))
    Encoding(text) <- "UTF-8"
    items <- strsplit(text, "\n", fixed = TRUE)[[1L]]
    answer(switch(header[1L], load_script(text), versions(loaded_among(items)), versions(items), choose(items)))
  }
})
