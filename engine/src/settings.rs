//! An algorithm's parameters with their values checked and their defaults filled in.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::fmt;

use serde::{Deserialize, Serialize};

use crate::{Description, Parameter, Ramp, Value, nearest};

/// A value for every parameter of one algorithm. [`Description::resolve`] makes it.
///
/// The getters panic on a key that the description lacks or gives another type: that is a mistake
/// in the algorithm, since [`check`](crate::check) holds stored settings to the description.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Settings {
    values: BTreeMap<String, Setting>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct Setting {
    value: Value,
    changed: bool,
}

/// A key or value that an algorithm does not take.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct SettingError {
    /// The key, as it was given.
    pub key: String,
    /// What is wrong, and what would be right.
    pub message: String,
}

impl fmt::Display for SettingError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.message)
    }
}

impl std::error::Error for SettingError {}

impl Description {
    /// Checks the given values, and takes the defaults for the rest.
    ///
    /// # Errors
    /// On an unknown key, or a value out of its range.
    pub fn resolve(&self, given: &[(String, Value)]) -> Result<Settings, SettingError> {
        let mut values = BTreeMap::new();
        for (key, value) in given {
            let refuse = |message| SettingError {
                key: key.clone(),
                message,
            };
            let name = key.to_lowercase().replace('-', "_");
            let Some(parameter) = self.parameters.iter().find(|known| known.name == name) else {
                let hint = nearest(key, self.parameters.iter().map(|known| known.name));
                return Err(refuse(format!(
                    "{0} has no parameter `{key}`; did you mean `{1}`? \
                     `volery list algorithms {0}` shows them all",
                    self.name,
                    hint.unwrap_or_default()
                )));
            };
            let value = parameter.accept(value).map_err(refuse)?;
            let changed = value != parameter.default;
            values.insert(name, Setting { value, changed });
        }
        for parameter in &self.parameters {
            let default = Setting {
                value: parameter.default.clone(),
                changed: false,
            };
            values.entry(parameter.name.to_owned()).or_insert(default);
        }
        Ok(Settings { values })
    }

    /// Stored settings as this description has them. They may come from the network, or lack a
    /// parameter that was added since.
    pub(crate) fn renew<'a>(
        &self,
        stored: &'a Settings,
    ) -> Result<Cow<'a, Settings>, SettingError> {
        let is_current = |parameter: &Parameter| match stored.values.get(parameter.name) {
            Some(Setting {
                value,
                changed: false,
            }) => *value == parameter.default,
            _ => false,
        };
        if stored.values.len() == self.parameters.len() && self.parameters.iter().all(is_current) {
            return Ok(Cow::Borrowed(stored));
        }
        let changed = stored.all().filter(|(key, _)| stored.is_changed(key));
        let changed = changed.map(|(key, value)| (key.to_owned(), value.clone()));
        self.resolve(&changed.collect::<Vec<_>>()).map(Cow::Owned)
    }
}

impl Settings {
    /// Every key and value, by key.
    pub fn all(&self) -> impl Iterator<Item = (&str, &Value)> {
        self.values
            .iter()
            .map(|(key, setting)| (key.as_str(), &setting.value))
    }

    /// The values that differ from their defaults, as `key=value` by key. Seeds derive from this
    /// text, so that a parameter added later changes no earlier result.
    pub fn changed(&self) -> String {
        let changed = self.all().filter(|(key, _)| self.is_changed(key));
        changed
            .map(|(key, value)| format!("{key}={value}"))
            .collect::<Vec<_>>()
            .join(", ")
    }

    /// Whether a value differs from its default.
    pub fn is_changed(&self, key: &str) -> bool {
        self.values.get(key).is_some_and(|setting| setting.changed)
    }

    /// The value of a key, if the algorithm has it.
    pub fn get(&self, key: &str) -> Option<&Value> {
        self.values.get(key).map(|setting| &setting.value)
    }

    fn typed<'a, T>(&'a self, key: &str, read: impl FnOnce(&'a Value) -> Option<T>) -> T {
        let value = self.get(key).and_then(read);
        value.unwrap_or_else(|| panic!("the description has no parameter `{key}` of this type"))
    }

    /// The value of a [`flag`](crate::Parameter::flag).
    pub fn flag(&self, key: &str) -> bool {
        self.typed(key, |value| match *value {
            Value::Bool(flag) => Some(flag),
            _ => None,
        })
    }

    /// The value of an [`integer`](crate::Parameter::integer) that cannot be negative.
    pub fn count(&self, key: &str) -> usize {
        self.number(key) as usize
    }

    /// The value of a [`number`](crate::Parameter::number).
    pub fn number(&self, key: &str) -> f64 {
        self.typed(key, |_| self.optional(key))
    }

    /// The value of a number that [also takes a word](crate::Parameter::or): `None` for the word.
    pub fn optional(&self, key: &str) -> Option<f64> {
        self.typed(key, |value| match *value {
            Value::Number(number) => Some(Some(number)),
            Value::Integer(whole) => Some(Some(whole as f64)),
            Value::Text(_) => Some(None),
            _ => None,
        })
    }

    /// The value of a [`ramp`](crate::Parameter::ramp).
    pub fn ramp(&self, key: &str) -> Ramp {
        self.typed(key, |value| match *value {
            Value::Ramp(start, end) => Some(Ramp(start, end)),
            Value::Number(number) => Some(Ramp(number, number)),
            _ => None,
        })
    }

    /// The value of a [`choice`](crate::Parameter::choice).
    pub fn word(&self, key: &str) -> &str {
        self.typed(key, |value| match value {
            Value::Text(word) => Some(word.as_str()),
            _ => None,
        })
    }

    /// The meaning of a choice, looked up in the table that its words came from.
    pub(crate) fn choice<T: Copy>(&self, key: &str, meanings: &[(&str, T)]) -> T {
        let word = self.word(key);
        self.typed(key, |_| {
            meanings
                .iter()
                .find(|(name, _)| *name == word)
                .map(|found| found.1)
        })
    }
}

#[cfg(test)]
mod tests {
    use crate::{Description, Parameter, Settings, Value};

    fn resolve(key: &str, value: impl Into<Value>) -> Result<Settings, String> {
        let description = Description::new("toy", "Toy")
            .parameter(Parameter::population(10, 2))
            .parameter(Parameter::ramp("inertia", (0.9, 0.4), 0.0..=2.0, ""));
        description
            .resolve(&[(key.to_owned(), value.into())])
            .map_err(|error| error.message)
    }

    #[test]
    fn spellings_of_one_value_are_one_setting() {
        for one in [Value::Integer(1), Value::Number(1.0), Value::Ramp(1.0, 1.0)] {
            assert_eq!(resolve("Inertia", one).unwrap().changed(), "inertia=1");
        }
        assert_eq!(resolve("population", 10.0).unwrap().changed(), "");
        let repair = resolve("constraints", "Greedy_Repair").unwrap();
        assert_eq!(repair.changed(), "constraints=greedy-repair");
    }

    #[test]
    fn refusals_say_what_would_be_right() {
        assert!(
            resolve("populaton", 5)
                .unwrap_err()
                .contains("`population`")
        );
        assert!(resolve("population", 1).unwrap_err().contains("from 2 to"));
        assert!(
            resolve("population", 2.5)
                .unwrap_err()
                .contains("whole number")
        );
        assert!(
            resolve("inertia", f64::NAN)
                .unwrap_err()
                .contains("from 0 to 2")
        );
        assert!(
            resolve("constraints", "repiar")
                .unwrap_err()
                .contains("mean \"repair\"")
        );
    }
}
