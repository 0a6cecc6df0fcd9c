//! Running the networks that are compiled in.

use std::sync::OnceLock;

use rten::{Model, ModelOptions, op_registry};
use rten_tensor::NdTensor;
use rten_tensor::prelude::*;

/// Pictures in a batch, by channel, row and column.
pub type Planes = NdTensor<f32, 4>;

pub struct Network {
    weights: &'static [u8],
    model: OnceLock<Option<Model>>,
}

impl Network {
    pub const fn new(weights: &'static [u8]) -> Self {
        Self { weights, model: OnceLock::new() }
    }

    /// Its outputs. None only if the weights are not of the network that the caller expects.
    pub fn run(&self, input: &Planes) -> Option<Vec<Planes>> {
        let load =
            || ModelOptions::with_ops(op_registry!(Add, Cast, Conv, Relu, Resize)).load_static_slice(self.weights);
        // Loading waits for other threads, which may want the model too, so it must not hold the lock.
        if self.model.get().is_none() {
            let _ = self.model.set(load().ok());
        }
        let model = self.model.get()?.as_ref()?;
        let outputs =
            model.run(vec![(*model.input_ids().first()?, input.view().into())], model.output_ids(), None).ok()?;
        outputs.into_iter().map(|output| output.try_into().ok()).collect()
    }
}

pub fn sigmoid(odds: f32) -> f32 {
    1.0 / (1.0 + (-odds).exp())
}

/// Turns the logarithms of odds into probabilities that add up to 1.
pub fn softmax(odds: &mut [f32]) {
    let highest = odds.iter().copied().fold(f32::MIN, f32::max);
    odds.iter_mut().for_each(|odds| *odds = (*odds - highest).exp());
    let sum: f32 = odds.iter().sum();
    odds.iter_mut().for_each(|odds| *odds /= sum);
}
