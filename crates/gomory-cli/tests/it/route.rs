//! `gomory route`.

use serde_json::json;

use crate::support::Folder;

const MATRICES: &str = "fixtures/routing/matrices.csv";
const SOLOMON: &str = "fixtures/routing/windows.txt";
const TRIANGLE: &str = "fixtures/routing/triangle.vrp";

/// Writes a table whose rows are parted by bars.
fn table(folder: &Folder, rows: &str) {
    folder.write("t.csv", rows.replace('|', "\n"));
}

#[test]
fn the_manual_is_true() {
    crate::manual::check("docs/commands/route.md");
}

#[test]
fn a_plan_with_matrices_and_two_kinds_of_vehicle_keeps_its_form() {
    let folder = Folder::new();
    let run = folder.run(&format!("route {MATRICES} -o a.csv -o a.html"));
    let solution = &folder.answer(&format!("route {MATRICES}"))["solution"];
    insta::assert_snapshot!(format!("{run}{}{solution:#}", folder.read("a.csv")));
    let page = folder.read("a.html");
    assert_eq!(
        page.matches("class=\"driver\"").count(),
        solution["routes"].as_array().unwrap().len()
    );
    assert!(page.contains("1 Mill Lane"));
}

#[test]
fn verify_proves_each_optimum_by_its_own_enumeration() {
    let folder = Folder::new();
    for (file, flags) in [
        (MATRICES, ""),
        (MATRICES, "--shift 3:00"),
        (MATRICES, "--vehicles 3"),
        (SOLOMON, ""),
        (SOLOMON, "--first 4 --vehicles 4"),
        (SOLOMON, "--capacity 40 --shift 80"),
        (TRIANGLE, ""),
        (TRIANGLE, "--vehicles 3"),
    ] {
        let answer = folder.answer(&format!("route {file} {flags}"));
        let run = folder.verify(file, &answer);
        assert!(run.out.contains("Proven: the solution is optimal."), "{file} {flags}\n{run}");
    }
}

#[test]
fn forged_answers_are_rejected() {
    let folder = Folder::new();
    let answer = folder.answer(&format!("route {MATRICES}"));
    let forgeries = [
        ("/objective", json!(100)),
        ("/solution/routes/0/stops/0", json!("Warehouse")),
        ("/solution/routes/0/starts/0", json!(0)),
        ("/solution/routes/0/start", json!(0)),
        ("/solution/routes/0/end", json!(90_000)),
        ("/solution/routes/0/load", json!(1)),
        ("/solution/routes", json!([{"vehicle": "Small", "stops": ["Bakery", "School"]}])),
        (
            "/solution/routes",
            json!([{"vehicle": "Small", "stops": ["Bakery", "Clinic", "School"]}]),
        ),
        (
            "/solution/routes",
            json!([{"vehicle": "Large", "stops": ["Bakery", "School", "Clinic"]}]),
        ),
        (
            "/solution/routes",
            json!([{"vehicle": "Large", "stops": ["Bakery", "Clinic", "School"]}]),
        ),
        (
            "/solution/routes",
            json!([{"vehicle": "Large", "stops": ["Bakery", "School"]}, {"vehicle": "Large", "stops": ["Clinic"]}]),
        ),
    ];
    insta::assert_snapshot!(
        forgeries.map(|change| folder.rejection(MATRICES, &answer, change)).concat()
    );

    let worse = folder.answer(&format!("route {TRIANGLE} --vehicles 4"));
    assert!(
        folder.rejection(TRIANGLE, &worse, ("/options", json!({}))).contains("beats its bound")
    );
    let none = folder.answer(&format!("route {TRIANGLE} --vehicles 1"));
    assert!(folder.rejection(TRIANGLE, &none, ("/options", json!({}))).contains("there is a plan"));
}

#[test]
fn each_reason_for_no_plan_is_told_and_proven() {
    let (folder, mut said) = (Folder::new(), String::new());
    let stops = "stop,demand,x,y,due|Depot,,0,0,|A,6,3,4,5|B,6,-3,4,5|C,1,0,9,";
    for (rows, flags) in [
        (stops, "--capacity 5"),
        (stops, "--capacity 9 --shift 12"),
        (stops, "--capacity 9 --vehicles 1"),
        (stops, "--capacity 9 --vehicles 4"),
        (stops, "--capacity 20 --max-vehicles 1"),
        ("stop,demand|Depot,0|A,0|B,0||from,to,distance|Depot,A,4", ""),
    ] {
        table(&folder, rows);
        let answer = folder.answer(&format!("route t.csv {flags}"));
        said += &format!("{}\n{}", answer["certificate"], folder.verify("t.csv", &answer).out);
    }
    insta::assert_snapshot!(said);
}

#[test]
fn tables_of_many_shapes_give_the_cost_worked_out_by_hand() {
    let folder = Folder::new();
    for (rows, flags, cost) in [
        ("id,x,y,demand|0,0,0,0|1,3,4,5|2,-3,4,6", "--capacity 10", 20.0),
        ("id,x,y|0,0,0|1,3,4|2,-3,4", "", 16.0),
        ("name,x,y,demand|A,3,4,1|Home,0,0,9|B,-3,4,1", "--depot Home --capacity 1", 20.0),
        ("name,type,x,y|A,shop,3,4|Home,depot,0,0|B,shop,-3,4", "--shift 15", 20.0),
        ("Depot|name,x,y|Yard,0,0||Stops|name,x,y|A,3,4|B,-3,4", "", 16.0),
        ("speed,60 km/h|shift,0:12|stop,x (km),y (km)|Depot,0,0|A,3,4|B,-3,4", "", 20.0),
        (
            "stop,x,y,load|D,0,0,|A,3,4,2|B,-3,4,2||vehicle,capacity,fixed cost|Van,2,1|Truck,4,9",
            "",
            25.0,
        ),
        ("stop,address|Depot,Mill Lane|A,Park Row||Distances,Depot,A|Depot,0,1|A,2,0", "", 3.0),
        (
            "stop,demand,address|Depot,,Mill Lane|A,4,Park Row||from,to,km|Depot,A,2",
            "--capacity 5",
            4.0,
        ),
        ("Kunde;Adresse|Lager;Hauptstr. 1|A;Ring 2||Entfernungen;Lager;A|Lager;0;1|A;2;0", "", 3.0),
        ("stop|Depot|A||Distances,Depot,A|Depot,0,1|A,2,0", "", 3.0),
        // The way back from B is by A, and only the way by A is in time.
        ("stop,due|Depot,99|A,50|B,3||from,to,time|Depot,A,1|A,B,2|Depot,B,9|B,Depot,4", "", 7.0),
        (
            "stop,demand|Depot,0|A,0|B,0||Distances|to/from,Depot,A,B|Depot,0,5,1|A,1,0,5|B,5,1.5,0",
            "",
            3.5,
        ),
    ] {
        table(&folder, rows);
        let answer = folder.answer(&format!("route t.csv {flags}"));
        assert_eq!(answer["objective"].as_f64(), Some(cost), "{rows}");
        assert_eq!(folder.verify("t.csv", &answer).code, 0, "{rows}");
    }
}

#[test]
fn what_would_be_misread_is_refused() {
    let (folder, mut said) = (Folder::new(), String::new());
    let triangle = folder.read(TRIANGLE);
    for rows in [
        "stop,x,y,demand|Depot,0,0,|A,1,1,5",
        "capacity,9|stop,x,y,demand|A,0,0,2|B,1,1,5",
        "capacity,9|stop,x,y,weight,volume|Depot,0,0,,|A,1,1,5,2",
        "stop,x,y|Depot 1,0,0|Depot 2,1,1|A,2,2",
        "stop,x,y,pickup|Depot,0,0,0|A,1,1,5",
        "stop,x,y,due|Depot,0,0,|A,1,1,09:00",
        "speed,30|stop,x,y,ready,due|Depot,0,0,,|A,1,1,8,12",
        "speed,30|stop,x,y,ready,due|Depot,0,0,,|A,1,1,22:00,02:00",
        "speed,30|stop,x,y,due|Depot,0,0,|A,1,1,noon",
        "stop,x,y|Depot,0,0|A,1,1||vehicle,count,cost per hour|Van,1,20",
        "stop,demand|Depot,0|A,0||from,to,distance|Depot,B,4",
        &triangle.replace("DEPOT_SECTION", "BACKHAUL_SECTION"),
        &triangle.replace(" 1\n -1", " 1\n 2\n -1"),
        &triangle.replace(" 8 4\n", " 8\n"),
    ] {
        table(&folder, rows);
        let run = folder.run("route t.csv");
        assert_eq!(run.code, 1, "{rows}\n{run}");
        said += &format!("{}\n", run.err.lines().next().unwrap());
    }
    insta::assert_snapshot!(said);
}

#[test]
fn doubtful_cells_are_refused_by_name() {
    let folder = Folder::new();
    for (rows, cause) in [
        ("speed,60|stop,x,y,due|Depot,0,0,|A,3,4,0900", "with a colon"),
        ("speed,60|stop,x,y,due|Depot,0,0,18:00|A,3,4,1100", "mixes clock times"),
        ("speed,60|stop,x,y,service (min)|Depot,0,0,|A,3,4,12:30", "minutes and seconds"),
        ("vehicle,capacity|Van,6|Big,||stop,demand,x,y|Depot,,0,0|A,9,3,4", "capacity is missing"),
        ("stop,role,x,y|D,depot,0,0|A,pickup,3,4", "pickups"),
        ("stop,x,y,depot|North,0,0,|South,9,0,|A,3,4,South", "several depots"),
        ("stop,x,y,day|Depot,0,0,|A,3,4,Mon|B,4,3,Tue", "`day` is not read"),
        ("stop,x,y|Factory,0,0|Air base,3,4", "may be the depot"),
        ("plate,capacity|AB12,5||stop,demand,x,y|Depot,,0,0|A,4,3,4", "column `count`"),
        ("stop|D|A|B||Distances,D,A,B|D,0,1.4,1|A,1,0,1e13|B,1,1,0", "distances would lose"),
        ("vehicle,fixed cost|Van,5e13||stop,x,y|D,0,0|A,1,1|B,0,1", "as huge as 5e13"),
        ("vehicle,capacity|Van,1|Hired,1e13||stop,demand,x,y|D,,0,0|A,0.4,3,4", "loads would lose"),
        ("speed,40|stop,x (m),y (m)|Depot,0,0|A,3000,4000", "the speed needs a unit"),
    ] {
        table(&folder, rows);
        let run = folder.run("route t.csv");
        assert!(run.code == 1 && run.err.contains(cause), "{rows}\n{run}");
    }
}

#[test]
fn a_vehicle_with_its_own_start_keeps_the_common_end() {
    let folder = Folder::new();
    for (end, status) in [("09:00", "infeasible"), ("18:00", "optimal")] {
        let fleet = "vehicle,capacity,start|Late,10,08:30";
        let stops = "stop,demand,x,y|Depot,,0,0|A,5,0,200";
        table(&folder, &format!("speed,60|end,{end}||{fleet}||{stops}"));
        assert_eq!(folder.answer("route t.csv")["status"], status);
    }
}

#[test]
fn a_plan_to_start_from_is_used_or_its_fault_is_named() {
    let folder = Folder::new();
    folder.run(&format!("route {MATRICES} -o a.json"));
    assert_eq!(folder.answer(&format!("route {MATRICES} --start a.json"))["status"], "optimal");
    let run = folder.run(&format!("route {MATRICES} --start a.json --capacity 100"));
    assert!(run.code == 1 && run.err.contains("the load passes the capacity at"), "{run}");
}

#[test]
fn a_depot_amid_rows_without_numbers_is_a_stop() {
    let folder = Folder::new();
    for stops in ["stop|A|Depot|B", "stop,address|A,High road|Depot,Main street|B,Low lane"] {
        table(&folder, &format!("{stops}||Distances,A,Depot,B|A,0,1,2|Depot,1,0,4|B,2,4,0"));
        let answer = folder.answer("route t.csv");
        assert_eq!(answer["objective"].as_f64(), Some(7.0), "{stops}");
    }
}

#[test]
fn a_table_of_depots_may_have_a_line_between_its_title_and_header() {
    let folder = Folder::new();
    let stops = "stop,demand|A,1|B,1||Depots|as of May|warehouse,notes|D,gate two";
    table(&folder, &format!("{stops}||Distances,A,D,B|A,0,1,2|D,1,0,4|B,2,4,0"));
    assert_eq!(folder.answer("route t.csv --capacity 5")["objective"].as_f64(), Some(7.0));
}
