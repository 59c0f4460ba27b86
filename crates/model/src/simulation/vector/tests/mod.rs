//! The vector code against references, on every instruction set that the machine has.

mod books;
mod numbers;

use fearless_simd::Level;

use crate::Engine;

fn levels() -> impl Iterator<Item = Level> {
    Engine::available().filter(|&engine| engine != Engine::Plain).filter_map(Engine::level)
}
