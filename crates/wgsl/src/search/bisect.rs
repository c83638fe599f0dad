//! Group testing: finds the few sites that matter among many, with a number of tests that grows with the
//! logarithm of the many.

/// Each candidate that passes `test` alone, given that all of them together do. A candidate may be returned
/// without a test of its own, if the other half of its pair failed.
pub(super) async fn singles<T: Copy, E>(
    candidates: &[T],
    test: &mut impl AsyncFnMut(&[T]) -> Result<bool, E>,
    found: &mut Vec<T>,
) -> Result<(), E> {
    // Each group comes with whether it is known or inferred to pass.
    let mut pending = vec![(candidates, true)];
    while let Some((group, passes)) = pending.pop() {
        if !passes && !test(group).await? {
            continue;
        }
        if let [] | [_] = group {
            found.extend(group);
            continue;
        }
        let (left, right) = group.split_at(group.len() / 2);
        match test(left).await? {
            true => pending.extend([(right, false), (left, true)]),
            false => pending.push((right, true)),
        }
    }
    Ok(())
}

/// A set of candidates that passes `test`, and from which none can be removed, given that all of them
/// together pass and none do not. It prefers early candidates, and is `None` if it would exceed `max_size`.
pub(super) async fn minimal_set<T: Copy, E>(
    mut candidates: &[T],
    test: &mut impl AsyncFnMut(&[T]) -> Result<bool, E>,
    max_size: usize,
) -> Result<Option<Vec<T>>, E> {
    let mut needed = Vec::new();
    while !candidates.is_empty() {
        if needed.len() == max_size {
            return Ok(None);
        }
        // The last candidate of the shortest prefix that passes is needed.
        let (mut failing, mut passing) = (0, candidates.len());
        while passing - failing > 1 {
            let middle = failing.midpoint(passing);
            match test(&[&needed, &candidates[..middle]].concat()).await? {
                true => passing = middle,
                false => failing = middle,
            }
        }
        needed.push(candidates[passing - 1]);
        candidates = &candidates[..passing - 1];
        if candidates.is_empty() || test(&needed).await? {
            break;
        }
    }
    Ok(Some(needed))
}

#[cfg(test)]
mod tests {
    use pollster::block_on;

    use super::*;

    #[test]
    fn the_tests_grow_with_the_findings_and_not_with_the_candidates() {
        let candidates = Vec::from_iter(0..1024);
        for wanted in [&[0][..], &[1023], &[5, 6, 700]] {
            let (mut tests, mut found) = (0, Vec::new());
            let mut any = async |group: &[i32]| {
                tests += 1;
                Ok::<_, ()>(wanted.iter().any(|one| group.contains(one)))
            };
            block_on(singles(&candidates, &mut any, &mut found)).unwrap();
            assert_eq!(found, wanted);
            assert!(tests <= 2 * 10 * wanted.len(), "{tests}");

            let mut all =
                async |group: &[i32]| Ok::<_, ()>(wanted.iter().all(|one| group.contains(one)));
            let mut set = block_on(minimal_set(&candidates, &mut all, 3)).unwrap().unwrap();
            set.reverse();
            assert_eq!(set, wanted);
            assert_eq!(block_on(minimal_set(&candidates, &mut all, wanted.len() - 1)), Ok(None));
        }
    }
}
