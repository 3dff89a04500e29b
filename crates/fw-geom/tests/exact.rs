//! Exact numbers against closed forms and doubles, and regions that only decimals make valid.

use fw_geom::exact::Polynomial;
use fw_geom::exact::{Algebraic, ExactRegion, Rational};
use fw_geom::{Polygon, Region, RegionError};
use proptest::collection::vec;
use proptest::prelude::*;

fn r(text: &str) -> Rational {
    text.parse().unwrap()
}

fn polynomial(terms: &[i64]) -> Polynomial {
    Polynomial::new(terms.iter().map(|&term| term.into()))
}

fn roots(terms: &[i64]) -> Vec<Algebraic> {
    Algebraic::roots(polynomial(terms).terms()).unwrap()
}

#[test]
fn text_is_read_as_written() {
    for (text, value) in [
        ("0.1", "1/10"),
        ("-1.25e2", "-125/1"),
        ("+.5E-1", "1/20"),
        ("4/-6", "-2/3"),
        ("7.", "7/1"),
    ] {
        assert_eq!(r(text).to_string(), value);
    }
    for text in ["", ".", "1/0", "nan", "1e99999", "1_0", "--1", "1/2/3"] {
        assert!(text.parse::<Rational>().is_err(), "{text}");
    }
    assert_eq!((r("-7/2").floor(), r("-4").floor()), ((-4).into(), (-4).into()));
}

#[test]
fn closed_forms_are_simplified() {
    let texts = |terms| roots(terms).iter().map(ToString::to_string).collect::<Vec<_>>();
    assert_eq!(texts(&[9, -22, 1]), ["11 − 4√7", "11 + 4√7"]);
    assert_eq!(texts(&[1, -4, 2]), ["1 − √2/2", "1 + √2/2"]);
    assert_eq!(texts(&[0, -12, 0, 1]), ["−2√3", "0", "2√3"]);
    assert_eq!(format!("{:#}", roots(&[-31, 36, 4])[1]), "2*sqrt(7) - 9/2");
    assert_eq!(texts(&[-2, 0, 0, 1]), [format!("a root of degree 3 near {}", 2f64.cbrt())]);
}

#[test]
fn ties_are_decided_and_so_are_near_ties() {
    let [two, three, eight] = [2, 3, 8].map(|n| roots(&[-n, 0, 1]).remove(1));
    let sum = two.plus(&three).unwrap();
    assert_eq!(sum, roots(&[1, 0, -10, 0, 1])[3]);
    assert_eq!(sum.value_of(&polynomial(&[0, 0, 1])).to_string(), "5 + 2√6");
    assert_eq!(two.plus(&two), Some(eight));
    assert_eq!(two.plus(&roots(&[-2, 0, 1])[0]), Some(r("0").into()));
    let above = two.plus(&r("1e-200").into()).unwrap();
    assert!(two < above && above.to_f64() == std::f64::consts::SQRT_2);
}

#[test]
fn topology_comes_from_the_decimals() {
    let touching = |y: f64| {
        Polygon::new([(0.0, 0.0), (3.0, 1.0), (0.0, 2.0)]).with_hole([
            (2.1, y),
            (1.0, 1.0),
            (1.0, 0.9),
        ])
    };
    assert!(matches!(Region::new([touching(0.7)]), Err(RegionError::Crossing { .. })));
    assert_eq!(ExactRegion::new([touching(0.7)]).unwrap().area(), r("2.945"));
    let message = ExactRegion::new([touching(0.6)]).unwrap_err().to_string();
    assert!(message.contains("crosses the outer boundary of polygon 1 at (1.93"), "{message}");
}

#[test]
fn what_the_grid_cannot_hold_is_refused() {
    let triangle = |x: f64| Polygon::new([(x, 0.0), (x + 7.0, 0.0), (x + 3.0, 5.0)]);
    let fine = Polygon::new([(0.0, 0.0), (1000.0, 0.0), (0.1 + 0.2, 1.0)]);
    assert!(matches!(ExactRegion::new([fine]), Err(RegionError::TooPrecise { .. })));
    assert!(matches!(
        ExactRegion::new([0.0, 1.0].map(triangle)),
        Err(RegionError::InexactUnion { .. })
    ));
    let square = |x: f64| {
        Polygon::new(
            [(x, x), (x + 0.2, x), (x + 0.2, x + 0.2), (x, x + 0.2)]
                .map(|(x, y)| (x * 10.0, y * 10.0)),
        )
    };
    assert_eq!(ExactRegion::new([0.0, 0.2].map(square)).unwrap().area(), r("8"));
}

proptest! {
    #![proptest_config(fw_testkit::config(400))]

    #[test]
    fn doubles_come_back_and_quotients_round_as_doubles_do(value in prop::num::f64::NORMAL, p: i32, q in 1..i32::MAX) {
        prop_assert_eq!(Rational::from_f64(value).unwrap().to_f64(), value);
        prop_assert_eq!(Rational::from_decimal(value).unwrap().to_f64(), value);
        prop_assert_eq!(r(&format!("{p}/{q}")).to_f64(), f64::from(p) / f64::from(q));
    }

    #[test]
    fn a_product_has_the_roots_of_its_factors(a in vec(-9..10i64, 2..4), b in vec(-9..10i64, 2..4), big in 0..60u32) {
        let stretch = Polynomial::new([r("1/3"), r(&format!("{}/7", 1u64 << big))]);
        let (a, b) = (polynomial(&a).of(&stretch), polynomial(&b).of(&stretch));
        prop_assume!(!a.is_zero() && !b.is_zero());
        let mut expected = [&a, &b].map(|factor| Algebraic::roots(factor.terms()).unwrap()).concat();
        expected.sort();
        expected.dedup();
        prop_assert_eq!(Algebraic::roots((&a * &b).terms()).unwrap(), expected);
    }

    #[test]
    fn values_at_roots_match_doubles(terms in vec(-9..10i64, 5), other in vec(-9..10i64, 4)) {
        prop_assume!(terms[4] != 0);
        let float = |terms: &[i64], x: f64| terms.iter().rev().fold(0.0, |sum, &term| sum * x + term as f64);
        let found = roots(&terms);
        let crossings = (-1100..1100).filter(|&i| float(&terms, f64::from(i) / 97.0) * float(&terms, f64::from(i + 1) / 97.0) < 0.0);
        prop_assert!(crossings.count() <= found.len());
        for root in found {
            let (value, expected) = (root.value_of(&polynomial(&other)), float(&other, root.to_f64()));
            prop_assert!(float(&terms, root.to_f64()).abs() < 1e-9 && (value.to_f64() - expected).abs() < 1e-9);
            prop_assert_eq!(root.sign_of(&polynomial(&other)), value.cmp(&r("0").into()));
            if let Some(inverse) = root.invert(&polynomial(&other)) {
                prop_assert_eq!(root.reduce(&(&inverse * &polynomial(&other))), polynomial(&[1]));
            }
        }
    }
}
