//! A made-up week in which each of the three 15pp alerts fires and clears.

use hedgewatch_sandbox::{
    Preset, Sandbox,
    coins::{CETUS, SUI},
};
use jiff::{SignedDuration, Timestamp};

use super::stage::Stage;
use crate::failure::Failure;

const DAY: i64 = 24;

pub(super) async fn set_stage(listen: &str) -> Result<Stage, Failure> {
    // 08:00 UTC today.
    let morning = Timestamp::now().as_second().div_euclid(86_400) * 86_400 + 8 * 3600;
    let sandbox = Sandbox::start_at(Timestamp::from_second(morning)?)?;
    let position = sandbox.world().open(&Preset::new(SUI, CETUS))?;
    Stage::start(sandbox, position, "[report]\nschedule = '0 8 * * *'\ntime_zone = 'UTC'", listen)
        .await
}

pub(super) async fn play(stage: &mut Stage) -> Result<(), Failure> {
    stage.narrate("You put $10,000 into a SUI/CETUS pool, post $20,000 of USDC, and borrow 60% of each token.")?;
    stage.step(stage.now(), &[]).await?;
    stage.show_status()?;

    stage.narrate(
        "For six days SUI climbs and CETUS slides, so the pool sells your SUI for CETUS.",
    )?;
    glide(stage, 6, DAY, [1.25, 0.8]).await?;
    stage.follow_advice().await?;

    stage.narrate("While you are away from your desk, both tokens more than double.")?;
    glide(stage, 9, 1, [2.15, 2.15]).await?;
    stage.show_status()?;
    stage.follow_advice().await?;

    stage.narrate("By midnight the rally has faded.")?;
    glide(stage, 5, 1, [0.5, 0.5]).await?;
    stage.show_status()
}

/// Multiplies the two prices by `factors`, evenly over some steps of some hours each.
async fn glide(stage: &mut Stage, steps: u8, hours: i64, factors: [f64; 2]) -> Result<(), Failure> {
    for _ in 0..steps {
        let mut prices = Vec::new();
        for (coin, factor) in [SUI, CETUS].into_iter().zip(factors) {
            prices.push((
                coin,
                stage.sandbox.world().price(coin)? * factor.powf(f64::from(steps).recip()),
            ));
        }
        stage.step(stage.now().checked_add(SignedDuration::from_hours(hours))?, &prices).await?;
    }
    Ok(())
}
