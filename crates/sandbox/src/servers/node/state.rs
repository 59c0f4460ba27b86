use sui_rpc::proto::sui::rpc::v2::{
    Balance, Bcs, CoinMetadata, DynamicField, GetBalanceRequest, GetBalanceResponse,
    GetCoinInfoRequest, GetCoinInfoResponse, ListBalancesRequest, ListBalancesResponse,
    ListDynamicFieldsRequest, ListDynamicFieldsResponse, ListOwnedObjectsRequest,
    ListOwnedObjectsResponse, Object, dynamic_field::DynamicFieldKind,
    state_service_server::StateService,
};
use tonic::{Request, Response, Status};

use super::{Service, paging::Asked, render};
use crate::{
    chain::{Holder, names},
    world::balances::Held,
};

#[tonic::async_trait]
impl StateService for Service {
    async fn list_owned_objects(
        &self,
        request: Request<ListOwnedObjectsRequest>,
    ) -> Result<Response<ListOwnedObjectsResponse>, Status> {
        let request = request.into_inner();
        let owner = render::address(request.owner.as_deref(), "owner")?;
        let filter =
            request.object_type.map(|text| render::struct_type(Some(&text), "object_type"));
        let filter = filter.transpose()?;
        let mask = render::mask::<Object>(request.read_mask, "object_id,version,object_type")?;
        let scope = format!("objects {owner} {filter:?}");
        let asked = Asked { scope, size: request.page_size, token: request.page_token };

        let (faults, world) = (self.faults(), self.world.lock());
        // A filter without type arguments matches every instantiation.
        let objects = world.store.held_by(Holder::Address(owner)).filter(|(_, object)| {
            filter.as_ref().is_none_or(|filter| {
                object.move_type == *filter || names::argument(&object.move_type, filter).is_some()
            })
        });
        let mut response = ListOwnedObjectsResponse::default();
        (response.objects, response.next_page_token) =
            self.page(asked, objects, |&id, object| render::object(id, object, &mask, &faults))?;
        Ok(Response::new(response))
    }

    async fn list_dynamic_fields(
        &self,
        request: Request<ListDynamicFieldsRequest>,
    ) -> Result<Response<ListDynamicFieldsResponse>, Status> {
        let request = request.into_inner();
        let parent = render::address(request.parent.as_deref(), "parent")?;
        let mask = render::mask::<DynamicField>(request.read_mask, "parent,field_id")?;
        let scope = format!("fields {parent}");
        let asked = Asked { scope, size: request.page_size, token: request.page_token };

        let (faults, world) = (self.faults(), self.world());
        let children = world.store.held_by(Holder::Object(parent));
        let fields =
            children.filter_map(|(id, object)| Some((id, (object, object.field.as_ref()?))));
        let mut response = ListDynamicFieldsResponse::default();
        (response.dynamic_fields, response.next_page_token) =
            self.page(asked, fields, |&id, (object, field)| {
                let mut message = DynamicField::default();
                message.kind = mask.contains("kind").then_some(DynamicFieldKind::Field.into());
                message.parent = mask.contains("parent").then(|| parent.to_string());
                message.field_id = mask.contains("field_id").then(|| id.to_string());
                message.name = mask.contains("name").then(|| {
                    Bcs::default().with_name(&field.key_type).with_value(field.key_bcs.clone())
                });
                message.value_type = mask.contains("value_type").then(|| field.value_type.clone());
                message.field_object = mask
                    .subtree("field_object")
                    .map(|mask| render::object(id, object, &mask, &faults));
                message
            })?;
        Ok(Response::new(response))
    }

    async fn get_balance(
        &self,
        request: Request<GetBalanceRequest>,
    ) -> Result<Response<GetBalanceResponse>, Status> {
        let request = request.into_inner();
        let owner = render::address(request.owner.as_deref(), "owner")?;
        let coin = render::struct_type(request.coin_type.as_deref(), "coin_type")?;
        let held = self.world.lock().balances(owner).remove(&coin).unwrap_or_default();
        Ok(Response::new(GetBalanceResponse::default().with_balance(balance(&coin, held))))
    }

    async fn list_balances(
        &self,
        request: Request<ListBalancesRequest>,
    ) -> Result<Response<ListBalancesResponse>, Status> {
        let request = request.into_inner();
        let owner = render::address(request.owner.as_deref(), "owner")?;
        let scope = format!("balances {owner}");
        let asked = Asked { scope, size: request.page_size, token: request.page_token };
        let balances = self.world.lock().balances(owner).into_iter();
        let mut response = ListBalancesResponse::default();
        (response.balances, response.next_page_token) =
            self.page(asked, balances, |coin, held| balance(coin, held))?;
        Ok(Response::new(response))
    }

    async fn get_coin_info(
        &self,
        request: Request<GetCoinInfoRequest>,
    ) -> Result<Response<GetCoinInfoResponse>, Status> {
        let coin_type = render::struct_type(request.get_ref().coin_type.as_deref(), "coin_type")?;
        let world = self.world.lock();
        let coin = world.coins.get(&coin_type).filter(|coin| coin.is_registered);
        let coin =
            coin.ok_or_else(|| Status::not_found(format!("Coin type {coin_type} not found")))?;
        let mut response = GetCoinInfoResponse::default().with_coin_type(&coin_type);
        response.metadata = coin.has_metadata.then(|| {
            CoinMetadata::default()
                .with_id(names::made_up(&coin_type))
                .with_decimals(coin.decimals.into())
                .with_name(&coin.symbol)
                .with_symbol(&coin.symbol)
                .with_description("")
        });
        Ok(Response::new(response))
    }
}

/// A part that is 0 is left out.
fn balance(coin: &str, held: Held) -> Balance {
    let total = held.in_coins.saturating_add(held.at_address);
    let mut balance = Balance::default().with_coin_type(coin).with_balance(total);
    balance.coin_balance = Some(held.in_coins).filter(|&units| units > 0);
    balance.address_balance = Some(held.at_address).filter(|&units| units > 0);
    balance
}
