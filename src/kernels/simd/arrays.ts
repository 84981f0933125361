// AssemblyScript twin of ../scalar/arrays.ts. An array is a bare address, so `values[i]` is one load.

export type int = i32;

@unmanaged
export class Doubles {
  @inline
  @operator("[]")
  read(at: int): f64 {
    return load<f64>(addressOf(this, at));
  }

  @inline
  @operator("[]=")
  write(at: int, value: f64): void {
    store<f64>(addressOf(this, at), value);
  }
}

@unmanaged
export class Ints {
  @inline
  @operator("[]")
  read(at: int): int {
    return load<i32>(cellOf(this, at));
  }

  @inline
  @operator("[]=")
  write(at: int, value: int): void {
    store<i32>(cellOf(this, at), value);
  }
}

@unmanaged
export class List<Item> {
  @inline
  @operator("[]")
  read(at: int): Item {
    return changetype<Item>(load<usize>(changetype<usize>(this) + (usize(at) << 2)));
  }
}

export function addressOf(values: Doubles, at: int): usize {
  return changetype<usize>(values) + (usize(at) << 3);
}

function cellOf(cells: Ints, at: int): usize {
  return changetype<usize>(cells) + (usize(at) << 2);
}

export function clear(values: Doubles, from: int, to: int): void {
  // memory.fill calls out of WebAssembly, which costs more than a short loop.
  if (to - from > 512) {
    memory.fill(addressOf(values, from), 0, usize(to - from) << 3);
    return;
  }
  let at = from;
  for (; at + 2 <= to; at += 2) v128.store(addressOf(values, at), f64x2.splat(0));
  if (at < to) values[at] = 0;
}

export function atomicLoad(cells: Ints, at: int): int {
  return atomic.load<i32>(cellOf(cells, at));
}

export function atomicStore(cells: Ints, at: int, value: int): void {
  atomic.store<i32>(cellOf(cells, at), value);
}

export function atomicIncrement(cells: Ints, at: int): int {
  return atomic.add<i32>(cellOf(cells, at), 1);
}

/** pmax is one instruction; f64.max needs several for its NaN rule, and a comparison needs a branch. */
export function larger(first: f64, second: f64): f64 {
  return f64x2.extract_lane(f64x2.pmax(f64x2.splat(first), f64x2.splat(second)), 0);
}

export function smaller(first: f64, second: f64): f64 {
  return f64x2.extract_lane(f64x2.pmin(f64x2.splat(first), f64x2.splat(second)), 0);
}

export function minInt(first: int, second: int): int {
  return min(first, second);
}

export function maxInt(first: int, second: int): int {
  return max(first, second);
}

export function signOf(value: f64): f64 {
  return copysign<f64>(1, value);
}

export function roughLog2(value: f64): f64 {
  return f64(i32(reinterpret<i64>(value) >> 32) & 0x7fffffff) * (1.0 / 0x100000) - 1023;
}

export function roughExp2(exponent: f64): f64 {
  return reinterpret<f64>(i64(floor(exponent + 1023.5)) << 52);
}

/** The entry after an odd one may be another thread's. */
// @inline
export function storeLanes(address: usize, lanes: v128, isOdd: int): void {
  if (isOdd) v128.store64_lane(address, lanes, 0);
  else v128.store(address, lanes);
}
