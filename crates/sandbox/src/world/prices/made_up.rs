//! Histories whose sample statistics are known beforehand.

use rand::SeedableRng;
use rand_distr::{Distribution, StandardNormal};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::DAY;
use crate::{
    Error, Result, World,
    chain::names,
    coins::SUI,
    world::{
        coin,
        preset::{CORRELATION, VOLATILITIES},
    },
};

/// Returns in a block, each of which has the given statistics.
const BLOCK: usize = 90;
/// Five blocks reach past the year that CoinGecko's free plans serve.
const BLOCKS: usize = 5;

impl World {
    /// Makes up 450 days of history that end, at last midnight, on the present market prices.
    ///
    /// The last 90 daily log returns have mean 0 and exactly these yearly sample volatilities
    /// (divisor n − 1, 365 days) and correlations. `correlations` is the matrix's upper triangle,
    /// row by row: AB for two coins; AB, AC, BC for three. The first coin's history does not depend
    /// on the others.
    pub fn make_up_history(
        &mut self,
        seed: u64,
        volatilities: &[(&str, f64)],
        correlations: &[f64],
    ) -> Result<()> {
        let mix = cholesky(volatilities.len(), correlations)?;
        let mut generators = Vec::new();
        for &(coin, volatility) in volatilities {
            if !(0.0..=100.0).contains(&volatility) {
                return Err(Error::Number(volatility));
            }
            let seed = names::made_up(&format!("{seed} {}", self.listing_id(coin)?));
            generators.push(Xoshiro256PlusPlus::from_seed(seed.into_inner()));
        }
        let blocks: Vec<_> = (0..BLOCKS).map(|_| orthonormal_noise(&mut generators)).collect();

        let now = self.clock.now();
        for (&(coin, volatility), weights) in volatilities.iter().zip(&mix) {
            let scale = volatility * ((BLOCK - 1) as f64 / 365.0).sqrt();
            let listing = self.listing_mut(coin)?;
            let (mut time, mut usd) = (now.as_second(), listing.usd);
            let mut points = vec![(time, usd)];
            for noise in &blocks {
                for day in 0..BLOCK {
                    let shock: f64 = weights.iter().zip(noise).map(|(w, z)| w * z[day]).sum();
                    (time, usd) = (time - DAY, usd * (-scale * shock).exp());
                    points.push((time, usd));
                }
            }
            listing.set_history(points, now);
        }
        Ok(())
    }

    /// Gives SUI the paper's first volatility, and each other unstable coin its second.
    pub(in crate::world) fn make_up_default_histories(&mut self) -> Result<()> {
        for coin in coin::built_in() {
            if coin.is_stable {
                self.make_up_history(0, &[(&coin.move_type, 0.0)], &[])?;
            } else if coin.move_type != SUI {
                let pair = [(SUI, VOLATILITIES[0]), (&coin.move_type, VOLATILITIES[1])];
                self.make_up_history(0, &pair, &[CORRELATION])?;
            }
        }
        Ok(())
    }
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// One vector from each generator, with mean 0 and length 1, at right angles (Gram-Schmidt).
fn orthonormal_noise(generators: &mut [Xoshiro256PlusPlus]) -> Vec<[f64; BLOCK]> {
    let mut basis = vec![[(BLOCK as f64).sqrt().recip(); BLOCK]];
    for generator in generators {
        let mut noise: [f64; BLOCK] = std::array::from_fn(|_| StandardNormal.sample(generator));
        for earlier in &basis {
            let overlap = dot(&noise, earlier);
            noise.iter_mut().zip(earlier).for_each(|(z, e)| *z -= overlap * e);
        }
        let length = dot(&noise, &noise).sqrt();
        basis.push(noise.map(|z| z / length));
    }
    basis.split_off(1)
}

/// The rows of the lower-triangular root of a correlation matrix.
fn cholesky(size: usize, upper_triangle: &[f64]) -> Result<Vec<Vec<f64>>> {
    if size >= BLOCK || upper_triangle.len() != size * size.saturating_sub(1) / 2 {
        return Err(Error::Invalid("give one correlation for each pair of at most 89 coins"));
    }
    let mut rows: Vec<Vec<f64>> = Vec::new();
    for i in 0..size {
        let mut row = Vec::new();
        for (j, above) in rows.iter().enumerate() {
            let correlation = upper_triangle[j * (2 * size - j - 1) / 2 + i - j - 1];
            let rest = correlation - dot(&row, above);
            row.push(if rest.abs() < 1e-12 { 0.0 } else { rest / above[j] });
        }
        let rest = 1.0 - dot(&row, &row);
        if rest.is_nan() || rest < -1e-12 {
            return Err(Error::Invalid("no prices can have these correlations"));
        }
        row.push(rest.max(0.0).sqrt());
        rows.push(row);
    }
    Ok(rows)
}
