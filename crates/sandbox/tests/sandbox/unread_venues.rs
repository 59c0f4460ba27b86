//! What a wallet may hold at venues that the sandbox does not simulate.

use hedgewatch_sandbox::{
    Coin, Owner,
    coins::{SUI, USDC},
    wallet,
};
use serde_json::json;
use sui_rpc::proto::sui::rpc::v2::{ListBalancesRequest, ListOwnedObjectsRequest};

use crate::client::{grpc, stopped};

const KRIYA: &str = "0xa0eba10b173538c8fecca1dff298e488402cc9ff374f8a12ca7758eebe830b66";
const KRIYA_FARM: &str = "0x88701243d0445aa38c0a13f02a9af49a58092dfadb93af9754edb41c52f40085";
const BLUEMOVE: &str = "0xb24b6789e088b876afabca733bed2299fbc9e2d6369be4d1acfa17d8145454d9";
const SUILEND: &str = "0xf95b06141ed4a174f239417323bde3f209b972f5930d8521ea38a52aff3a6ddf";

#[tokio::test]
async fn raw_objects_and_lp_coins_of_any_venue_are_listed() {
    let (sandbox, owner) = (stopped(), wallet(1));
    let mut client = grpc(sandbox.node());
    for (id, generic, arguments) in [
        ("0xa1", format!("{KRIYA}::spot_dex::KriyaLPToken"), format!("{USDC},{SUI}")),
        ("0xa2", format!("{KRIYA_FARM}::farm::StakedPosition"), format!("{USDC},{SUI},{SUI}")),
        (
            "0xa3",
            format!("{SUILEND}::lending_market::ObligationOwnerCap"),
            format!("{SUILEND}::suilend::MAIN_POOL"),
        ),
    ] {
        let move_type = format!("{generic}<{arguments}>");
        sandbox.world().put_object(id, &move_type, Owner::Address(&owner), json!({})).unwrap();
        let request =
            ListOwnedObjectsRequest::default().with_owner(&owner).with_object_type(generic);
        let page = client.state_client().list_owned_objects(request).await.unwrap().into_inner();
        let types: Vec<_> = page.objects.into_iter().map(|object| object.object_type).collect();
        assert_eq!(types, [Some(move_type)]);
    }

    let lsp = format!("{BLUEMOVE}::swap::LSP<{SUI},{USDC}>");
    sandbox.world().add_coin(Coin::new(&lsp, "LSP", 0, 1.0).without_metadata()).unwrap();
    sandbox.world().give_coin(&owner, &lsp, 500.0).unwrap();
    let request = ListBalancesRequest::default().with_owner(&owner);
    let page = client.state_client().list_balances(request).await.unwrap().into_inner();
    let held: Vec<_> = page.balances.iter().map(|b| (b.coin_type(), b.balance())).collect();
    assert_eq!(held, [(lsp.as_str(), 500)]);
}
